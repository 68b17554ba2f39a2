/** Stands in for the level of silence, which is minus infinity. */
const SILENCE_DB = -200;

export function decibels(power: number): number {
  return Math.max(10 * Math.log10(power), SILENCE_DB);
}
