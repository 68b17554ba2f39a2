import type { Comparison, Target } from './case.js';
import { isCorrect, type Measurement } from './measure.js';

export interface Judged {
  outcome: 'met' | 'missed';
  target: Target;
  subject: string;
  rival: string;
  isRivalWrong: boolean;
  /** The rival's time over the subject's. */
  speedup: number;
  /** The same for the first call. */
  firstCallSpeedup: number;
  /** The subject's peak memory over the rival's; NaN if it was not measured. */
  memoryRatio: number;
}

export type Verdict = Judged | { outcome: 'not judged'; reason: string };

export const isJudged = (verdict: Verdict): verdict is Judged => verdict.outcome !== 'not judged';

export function median(values: number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  return (sorted[Math.floor(middle)] + sorted[Math.ceil(middle)]) / 2;
}

function fastestCorrectRival(measurements: Measurement[]): Measurement | undefined {
  return measurements
    .filter((each) => each.role === 'rival' && isCorrect(each))
    .sort((a, b) => median(a.times) - median(b.times))
    .at(0);
}

/** Holds the subject's median against the rival's. */
export function judge(comparison: Comparison, measurements: Measurement[]): Verdict {
  const { target } = comparison;
  const named = (wanted: string) => measurements.find(({ name, failure }) => name === wanted && !failure);
  const subject = comparison.subject
    ? named(comparison.subject)
    : measurements.find(({ role }) => role === 'subject');
  if (!subject || !isCorrect(subject)) {
    const name = subject?.name ?? comparison.subject ?? 'the subject';
    return { outcome: 'not judged', reason: `no correct result from ${name}` };
  }
  const rival = comparison.rival ? named(comparison.rival) : fastestCorrectRival(measurements);
  if (!rival)
    return { outcome: 'not judged', reason: `no result from ${comparison.rival ?? 'a correct rival'}` };

  const speedup = median(rival.times) / median(subject.times);
  const isClose = median(subject.times) - median(rival.times) <= (target.allowance ?? -Infinity);
  const isFast =
    isClose || speedup >= ('speedupAtLeast' in target ? target.speedupAtLeast : 1 / target.slowdownAtMost);
  const memoryRatio = (subject.peakBytes ?? NaN) / (rival.peakBytes ?? NaN);
  const isSmall = target.memoryAtMost === undefined || memoryRatio <= target.memoryAtMost;
  return {
    outcome: isFast && isSmall ? 'met' : 'missed',
    target,
    subject: subject.name,
    rival: rival.name,
    isRivalWrong: !isCorrect(rival),
    speedup,
    firstCallSpeedup: (rival.firstCall ?? NaN) / (subject.firstCall ?? NaN),
    memoryRatio,
  };
}
