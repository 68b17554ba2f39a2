import type { Target } from './case.js';
import type { Measurement } from './measure.js';
import { median, type Verdict } from './verdict.js';

const HEADINGS = ['median ms', 'min ms', 'max ms', 'first call ms', 'relative time'];

function formatNumber(value: number): string {
  return value >= 100 ? value.toFixed(0) : value.toPrecision(3);
}

function label({ name, role }: Measurement): string {
  return role === 'reference' ? `${name} (reference)` : name;
}

function columns(cells: string[]): string {
  return cells.map((cell, i) => cell.padStart(HEADINGS[i].length)).join('  ');
}

function figures({ times, firstCall = NaN }: Measurement, subject: Measurement): string {
  const milliseconds = [median(times), Math.min(...times), Math.max(...times), firstCall];
  const relativeTime = subject.fault ? '-' : `${formatNumber(median(times) / median(subject.times))}x`;
  return columns([...milliseconds.map(formatNumber), relativeTime]);
}

/** A row per measurement, with times relative to the first. */
export function formatTable(measurements: Measurement[]): string {
  const labelWidth = Math.max(...measurements.map((measurement) => label(measurement).length));
  const line = (name: string, rest: string): string => `  ${name.padEnd(labelWidth)}  ${rest}`;
  const rows = measurements.map((row) => line(label(row), row.fault ?? figures(row, measurements[0])));
  return [line('', columns(HEADINGS)), ...rows].join('\n');
}

export function formatVerdict(target: Target, verdict: Verdict): string {
  if (verdict.outcome === 'not judged') return `  Target not judged: ${verdict.reason}`;
  const ratio = formatNumber(verdict.ratio);
  const comparison =
    'speedupAtLeast' in target
      ? `${ratio}x as fast as ${verdict.rival} (at least ${target.speedupAtLeast}x)`
      : `${ratio}x the time of ${verdict.rival} (at most ${target.slowdownAtMost}x)`;
  const memory =
    target.memoryAtMost === undefined
      ? ''
      : `, in ${formatNumber(verdict.memoryRatio)}x the memory (at most ${target.memoryAtMost}x)`;
  return `  Target ${verdict.outcome === 'met' ? 'met' : 'MISSED'}: ${comparison}${memory}`;
}
