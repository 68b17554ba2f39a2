/** Tells the queue how much work a kernel's loops do, so that it can keep each submit short enough for a GPU's watchdog. */
import type { Call } from '../../src/call/call.js';
import type { FftArithmetic } from '../math/kinds.js';

/**
 * One complex multiply-add with its loads, in units of one f32 element's work, which is about 100 instructions. In f64
 * it is about 1600.
 */
export const termWork = (precision: FftArithmetic): number => ({ f32: 0.25, df64: 1, f64: 16 })[precision];

/** Runs `body`, whose kernels do `work` units for each of their elements, or else for each invocation. */
export function withWorkEach(call: Call, work: number, body: () => void): void {
  const first = call.launches.length;
  body();
  for (const launch of call.launches.splice(first)) {
    call.launches.push({ ...launch, workEach: (launch.workEach ?? 1) * Math.max(work, 1) });
  }
}
