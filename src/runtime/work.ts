import { ImpulseError } from '../errors.js';
import { enqueue, type Launch } from './launch.js';
import type { Runtime } from './runtime.js';
import type { Storage } from './storage.js';

/** All that one call does, checked and ready to run any number of times. */
export interface Work {
  readonly call: string;
  readonly launches: readonly Launch[];
  /** Pooled memory whose contents do not outlive the call. */
  readonly scratch: readonly Storage[];
  readonly tables: readonly Storage[];
  /** Memory whose old contents no longer matter, nor what went wrong with them. */
  readonly replaced: readonly Storage[];
  /** Runs each time that the work is really sent, rather than kept or looked at. */
  readonly onIssue?: () => void;
}

/** Takes calls in place of the queue, while `record`, `encode`, `warmUp` or `inspect` runs its function. */
export interface Interceptor {
  readonly name: string;
  accept(work: Work): void;
}

/** What a call that returns a promise gives when it has only queued kernels, and so can be intercepted. */
export const QUEUED: Promise<void> = /* @__PURE__ */ Promise.resolve();

/** Sends work where calls go just now. */
export function perform(runtime: Runtime, work: Work): void {
  if (runtime.interceptor) runtime.interceptor.accept(work);
  else
    issue(work, (launch) => {
      enqueue(work.call, runtime, launch);
    });
}

export function issue(work: Work, send: (launch: Launch) => void): void {
  work.onIssue?.();
  for (const storage of work.replaced) storage.checks = [];
  for (const launch of work.launches) send(launch);
  for (const storage of work.scratch) storage.checks = [];
}

export function intercept<Result>(runtime: Runtime, interceptor: Interceptor, body: () => Result): Result {
  const { name } = interceptor;
  runtime.checkAlive(name);
  if (typeof body !== 'function')
    throw new ImpulseError('invalid-argument', name, 'there is nothing to run; pass a function.');
  const outer = runtime.interceptor;
  runtime.interceptor = interceptor;
  try {
    const result = body();
    if (!(result instanceof Promise) || result === QUEUED) return result;
    result.catch(() => undefined);
    throw new ImpulseError(
      'invalid-argument',
      name,
      'the function returned a promise; make its calls without awaiting, and return a Scalar or nothing.',
    );
  } finally {
    runtime.interceptor = outer;
  }
}
