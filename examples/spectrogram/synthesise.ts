import type { Recording } from './recording.js';

const SAMPLE_RATE = 16_000;
const SECONDS = 8;

const NOTES = [
  { start: 0.5, hertz: 440, amplitude: 0.5 },
  { start: 2, hertz: 554.37, amplitude: 0.4 },
  { start: 3.5, hertz: 659.26, amplitude: 0.32 },
  { start: 5, hertz: 880, amplitude: 0.25 },
];
const HARMONICS = [1, 2, 3, 4, 5, 6];

/** Four plucked notes, a rising sweep and a warbling whistle, over faint noise. The same on every call. */
export function synthesise(): Recording {
  const noise = whiteNoise();
  const samples = Float32Array.from({ length: SECONDS * SAMPLE_RATE }, (_, i) => {
    const time = i / SAMPLE_RATE;
    const notes = sum(NOTES.map(({ start, hertz, amplitude }) => amplitude * pluck(time - start, hertz)));
    return notes + 0.02 * sweep(time) + 0.03 * whistle(time) + 0.0005 * noise();
  });
  return { samples, sampleRate: SAMPLE_RATE };
}

function pluck(time: number, hertz: number): number {
  if (time < 0) return 0;
  const attack = 1 - Math.exp(-200 * time);
  return attack * sum(HARMONICS.map((k) => (Math.exp(-(2 + k) * time) * sine(k * hertz * time)) / k ** 1.5));
}

function sweep(time: number): number {
  return swell(time) * sine(100 * time + 40 * time ** 3);
}

function whistle(time: number): number {
  return swell(time) ** 4 * sine(6400 * time + 60 * sine(1.25 * time));
}

function swell(time: number): number {
  return Math.sin((Math.PI * time) / SECONDS);
}

function sine(turns: number): number {
  return Math.sin(2 * Math.PI * turns);
}

function sum(values: number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

/** Uniform on [-1, 1), from a linear congruential generator. */
function whiteNoise(): () => number {
  let state = 1;
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) | 0;
    return state / 2 ** 31;
  };
}
