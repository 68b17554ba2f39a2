import { ImpulseError } from '../core/errors.js';
import { addOpen, type Check } from './check.js';
import { CallSite } from './failures.js';
import { joinLabels, titleOf } from './labels.js';
import { enqueue, type Launch } from './launch.js';
import { FAULTS } from '../codegen/builder.js';
import { runAtOnce } from './run-at-once.js';
import type { Runtime } from './runtime.js';
import type { Storage } from './storage.js';

/** All that one call does, checked and ready to run any number of times. */
export interface PreparedCall {
  readonly call: string;
  /** The labels that were added between the start of its interception and the call. */
  readonly label?: string;
  /** The stack of the call, if one of its kernels can raise a fault. */
  readonly trace?: Error;
  readonly launches: readonly Launch[];
  /** Pooled memory whose contents do not outlive the call. */
  readonly scratch: readonly Storage[];
  readonly tables: readonly Storage[];
  /** Memory that the call overwrites in full, so that its earlier failures no longer matter. */
  readonly replaced: readonly Storage[];
  /** Runs each time that the work is really sent, rather than kept or looked at. */
  readonly onIssue?: () => void;
}

/** Takes calls in place of the queue, while `record`, `encode`, `warmUp` or `inspect` runs its function. */
export interface Interceptor {
  readonly name: string;
  accept(work: PreparedCall): void;
}

/** A call that returns a promise returns this one if it has only queued kernels. Such a call can be intercepted. */
export const QUEUED: Promise<void> = /* @__PURE__ */ Promise.resolve();

/** Gives a call to the current interceptor or, if there is none, to the queue. */
export function perform(runtime: Runtime, work: PreparedCall): void {
  if (runtime.interceptor) {
    runtime.interceptor.accept(
      runtime.label ? { ...work, label: joinLabels(runtime.label, work.label) } : work,
    );
    return;
  }
  if (runAtOnce(runtime, work)) return;
  // A call runs whole or not at all, so running out of memory cannot leave a vector half sorted.
  const allocations: Check[] = [];
  for (const { allocation } of work.scratch) addOpen(allocations, allocation);
  for (const { allocation } of work.tables) addOpen(allocations, allocation);
  if (allocations.length > 0) spareInputs(work, allocations);
  issue(runtime, work, 'queue', (launch, site) => {
    enqueue(site, runtime, launch, allocations);
  });
}

/** Marks the storages that the call changes in place, so that their old contents stay readable if `allocations` fail. */
function spareInputs({ launches }: PreparedCall, allocations: readonly Check[]): void {
  const [inputs, written] = [new Set<Storage>(), new Set<Storage>()];
  for (const { program, buffers, writes } of launches) {
    const loaded = program.module.bindings.filter(
      ({ buffer, onlyStores }) => buffer !== FAULTS && !onlyStores,
    );
    for (const storage of loaded.map(({ buffer }) => buffers[buffer].whole))
      if (!written.has(storage)) inputs.add(storage);
    for (const storage of writes) written.add(storage);
  }
  for (const storage of written) {
    if (!inputs.has(storage)) continue;
    const spared = [...allocations];
    addOpen(spared, storage.spared);
    storage.spared = spared;
  }
}

/** Passes each launch to `send`, and clears the failures of the memory that the call replaces. */
export function issue(
  runtime: Runtime,
  work: PreparedCall,
  destination: 'queue' | 'encoder',
  send: (launch: Launch, site: CallSite) => void,
): void {
  const { call, launches } = work;
  const label = joinLabels(runtime.label, work.label);
  const site = new CallSite(runtime.failures, call, work.trace, titleOf(call, label));
  work.onIssue?.();
  for (const storage of work.replaced) storage.checks = [];
  if (runtime.profiler) {
    runtime.profiler.measure(call, label, launches, destination === 'queue', (launch) => {
      send(launch, site);
    });
  } else {
    for (const launch of launches) send(launch, site);
  }
  for (const storage of work.scratch) storage.checks = [];
}

/** Runs `body`, and gives the calls that it makes to `interceptor`. */
export function intercept<Result>(runtime: Runtime, interceptor: Interceptor, body: () => Result): Result {
  const { name } = interceptor;
  runtime.checkAlive(name);
  if (typeof body !== 'function')
    throw new ImpulseError('invalid-argument', name, 'there is nothing to run; pass a function.');
  const { interceptor: outer, label } = runtime;
  runtime.interceptor = interceptor;
  // The enclosing labels are added when the calls are issued, which for a recording is at each replay.
  runtime.label = undefined;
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
    runtime.label = label;
  }
}
