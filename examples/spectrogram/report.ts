import type { Peak } from './analyse.js';
import { decibels } from './decibels.js';

const COLUMN_WIDTH = 16;

/** The peaks as a table. Levels are relative to a full-scale sine. */
export function peakTable(peaks: readonly Peak[]): string {
  if (peaks.length === 0) return 'No peaks: the recording is silent.';
  const rows = [
    ['time (s)', 'frequency (Hz)', 'level (dBFS)'],
    ...peaks.map(({ seconds, hertz, power }) => [
      seconds.toFixed(3),
      hertz.toFixed(1),
      decibels(power).toFixed(1),
    ]),
  ];
  return rows.map((row) => row.map((cell) => cell.padStart(COLUMN_WIDTH)).join('')).join('\n');
}
