/** The host's way past the queue. Its work is done, and its failures are known, as soon as a call is made. */
import type { Dispatch, Failure, Memory } from '../backend/backend.js';
import { addOpen, Check } from './check.js';
import { CallSite } from './failures.js';
import { raisedFault, SLOT_BYTES } from './faults.js';
import { joinLabels } from './labels.js';
import { dispatchesOf, type Launch } from './launch.js';
import type { Runtime } from './runtime.js';
import type { Storage } from './storage.js';
import type { PreparedCall } from './work.js';

const isOpen = ({ pending, error }: Check): boolean => pending || error !== undefined;

const isSound = ({ allocation, checks }: Storage): boolean =>
  !allocation.some(isOpen) && !checks.some(isOpen);

/** Slots for faults. They are zero between calls, and no call starts while another runs. */
let faultSlots: ArrayBuffer | undefined;

/** Returns whether it ran the work. Work that depends on a failure, or has an indirect launch, is left to the queue. */
export function runAtOnce(runtime: Runtime, work: PreparedCall): boolean {
  const { backend, queue, profiler } = runtime;
  const { launches } = work;
  if (!backend.run || launches.length === 0) return false;
  queue.flush();
  let slots = 0;
  for (const { program, reads, writes, faults, indirect } of launches) {
    if (indirect || program.checks.length > 0 || !reads.every(isSound) || !writes.every(isSound))
      return false;
    slots += faults.length;
  }
  if (!faultSlots || faultSlots.byteLength < slots * SLOT_BYTES)
    faultSlots = new ArrayBuffer(slots * SLOT_BYTES);

  work.onIssue?.();
  const dispatches: Dispatch[] = [];
  let first = 0;
  const memory = faultSlots;
  const add = (launch: Launch): void => {
    for (const dispatch of dispatchesOf(runtime, work.call, launch, { memory, first }))
      dispatches.push(dispatch);
    first += launch.faults.length;
  };
  if (profiler) profiler.measure(work.call, joinLabels(runtime.label, work.label), launches, true, add);
  else launches.forEach(add);
  const scratch: Memory[] = [];
  for (const { isPooled, memory } of work.scratch) if (isPooled) scratch.push(memory);
  // After a fault, some elements of an output may not have been stored.
  const replaced = slots > 0 ? [] : work.replaced.map(({ memory }) => memory);
  const failure = backend.run(dispatches, { scratch, replaced });
  queue.submits++;
  if (failure || (slots > 0 && new Uint32Array(faultSlots).some(Boolean))) {
    markFailures(runtime, work, failure ?? faultSlots);
    faultSlots = undefined;
  }
  return true;
}

/** Attaches each launch's failure to what it wrote, and to what later launches made of that. */
function markFailures(runtime: Runtime, work: PreparedCall, report: ArrayBuffer | Failure): void {
  const site = new CallSite(runtime.failures, work.call, work.trace);
  let first = 0;
  for (const { reads, writes, faults } of work.launches) {
    const failure = raisedFault(report, first, faults);
    first += faults.length;
    const checks: Check[] = [];
    for (const storage of [...reads, ...writes]) addOpen(checks, storage.checks);
    if (failure) checks.push(Check.failed(site.errorFor(failure)));
    for (const storage of writes) storage.checks = checks;
  }
  for (const storage of work.scratch) storage.checks = [];
}
