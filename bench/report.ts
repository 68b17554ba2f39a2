import { isCorrect, type Measurement } from './measure.js';
import type { Spread, Summary } from './results.js';
import { median, type Verdict } from './verdict.js';

const HEADINGS = ['median ms', 'min ms', 'max ms', 'first call ms', 'peak MiB', 'relative time'];

export function formatNumber(value: number): string {
  if (Number.isNaN(value)) return '-';
  return value >= 99.95 ? value.toFixed(0) : value.toPrecision(3);
}

function label({ name, role }: Measurement): string {
  return role === 'reference' ? `${name} (reference)` : name;
}

function columns(cells: string[]): string {
  return cells.map((cell, i) => cell.padStart(HEADINGS[i].length)).join('  ');
}

function figures(row: Measurement, first: Measurement): string {
  const { times, firstCall = NaN, peakBytes = NaN, mismatch, failure } = row;
  if (failure !== undefined) return `FAILED: ${failure}`;
  const numbers = [median(times), Math.min(...times), Math.max(...times), firstCall, peakBytes / 2 ** 20];
  const relativeTime = isCorrect(first) ? `${formatNumber(median(times) / median(first.times))}x` : '-';
  return columns([...numbers.map(formatNumber), relativeTime]) + (mismatch ? `  WRONG: ${mismatch}` : '');
}

/** A row per measurement, with times relative to the first. */
export function formatTable(measurements: Measurement[]): string {
  const labelWidth = Math.max(...measurements.map((measurement) => label(measurement).length));
  const line = (name: string, rest: string): string => `  ${name.padEnd(labelWidth)}  ${rest}`;
  const rows = measurements.map((row) => line(label(row), figures(row, measurements[0])));
  return [line('', columns(HEADINGS)), ...rows].join('\n');
}

const formatOutcome = (isMet: boolean): string => `Target ${isMet ? 'met' : 'MISSED'}`;

export function formatVerdict(verdict: Verdict): string {
  if (verdict.outcome === 'not judged') return `  Target not judged: ${verdict.reason}`;
  const { target, subject, speedup } = verdict;
  const rival = verdict.rival + (verdict.isRivalWrong ? ', which is WRONG' : '');
  const allowance = target.allowance ? `, or ${formatNumber(target.allowance)} ms more` : '';
  const comparison =
    'speedupAtLeast' in target
      ? `is ${formatNumber(speedup)}x as fast as ${rival} (at least ${target.speedupAtLeast}x)`
      : `takes ${formatNumber(1 / speedup)}x the time of ${rival} (at most ${target.slowdownAtMost}x${allowance})`;
  const memory =
    target.memoryAtMost === undefined
      ? ''
      : `, in ${formatNumber(verdict.memoryRatio)}x the memory (at most ${target.memoryAtMost}x)`;
  return `  ${formatOutcome(verdict.outcome === 'met')}: ${subject} ${comparison}${memory}`;
}

function formatSpread({ geometricMean, worst, worstCase }: Spread): string {
  return `geometric mean ${formatNumber(geometricMean)}x, worst ${formatNumber(worst)}x (${worstCase})`;
}

/** First calls are compared only in a `cold` run, since otherwise they depend on what ran before. */
export function formatSummary(summary: Summary, cold: boolean): string {
  const { subject, rival, speedup, rivalWrongIn, meanSpeedupAtLeast: least } = summary;
  return [
    `${summary.suite}: the speed of ${subject} over ${rival}'s, in ${summary.cases} cases`,
    `  Runs: ${formatSpread(speedup)}`,
    cold && `  First calls: ${formatSpread(summary.firstCallSpeedup)}`,
    rivalWrongIn.length > 0 && `  Left out, since ${rival} is wrong: ${rivalWrongIn.join('; ')}`,
    least && `  ${formatOutcome(speedup.geometricMean >= least)}: a geometric mean of at least ${least}x`,
  ]
    .filter(Boolean)
    .join('\n');
}
