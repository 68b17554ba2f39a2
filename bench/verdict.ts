import type { Target } from './case.js';
import type { Measurement } from './measure.js';

/** `ratio` is a speedup or a slowdown, whichever the target is. `memoryRatio` is NaN if memory was not measured. */
export type Verdict =
  | { outcome: 'met' | 'missed'; rival: string; ratio: number; memoryRatio: number }
  | { outcome: 'not judged'; reason: string };

export function median(values: number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  return (sorted[Math.floor(middle)] + sorted[Math.ceil(middle)]) / 2;
}

/** Holds the subject's median against that of the fastest correct rival. */
export function judge(target: Target, [subject, ...others]: Measurement[]): Verdict {
  if (subject.fault) return { outcome: 'not judged', reason: `no correct result from ${subject.name}` };
  const fastest = others
    .filter(({ role, fault }) => role === 'rival' && !fault)
    .sort((a, b) => median(a.times) - median(b.times))
    .at(0);
  if (!fastest) return { outcome: 'not judged', reason: 'no correct rival' };

  const speedup = median(fastest.times) / median(subject.times);
  const ratio = 'speedupAtLeast' in target ? speedup : 1 / speedup;
  const isFast = 'speedupAtLeast' in target ? ratio >= target.speedupAtLeast : ratio <= target.slowdownAtMost;
  const memoryRatio = (subject.peakBytes ?? NaN) / (fastest.peakBytes ?? NaN);
  const isSmall = target.memoryAtMost === undefined || memoryRatio <= target.memoryAtMost;
  return { outcome: isFast && isSmall ? 'met' : 'missed', rival: fastest.name, ratio, memoryRatio };
}
