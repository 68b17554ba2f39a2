import { ImpulseError, show } from './errors.js';

/** How far a long job is, in units of its own. `done` never falls, and reaches `total` when the job succeeds. */
export interface Progress {
  readonly done: number;
  readonly total: number;
}

/** What every long job takes. */
export interface LongJobOptions {
  /** Cancels the job, which then rejects with the code `'aborted'` and the signal's reason as its `cause`. */
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
}

/** @internal */
export function checkLongJob(call: string, { signal, onProgress }: LongJobOptions): void {
  if (signal !== undefined && !(signal instanceof AbortSignal))
    throw new ImpulseError('invalid-argument', call, `signal is ${show(signal)}; pass an AbortSignal.`);
  if (onProgress !== undefined && typeof onProgress !== 'function')
    throw new ImpulseError('invalid-argument', call, `onProgress is ${show(onProgress)}; pass a function.`);
}

/** @internal */
export function checkNotAborted(call: string, signal: AbortSignal | undefined): void {
  if (signal?.aborted)
    throw new ImpulseError('aborted', call, 'its signal was aborted.', { cause: signal.reason });
}
