import type { Dispatch } from '../backend/backend.js';
import { ImpulseError } from '../core/errors.js';
import { addOpen, bounded, type Check } from './check.js';
import { EncodedFaults } from './encoded-faults.js';
import { dispatchesOf } from './launch.js';
import type { Runtime } from './runtime.js';
import { intercept, issue, type PreparedCall } from './work.js';

/** Runs `body`, and puts its calls in the caller's encoder or pass. If it throws, none are put there. */
export function encode<Result>(runtime: Runtime, target: object, body: () => Result): Result {
  const { backend, queue, interceptor } = runtime;
  if (interceptor)
    throw new ImpulseError(
      'unsupported',
      'encode',
      `it was called inside ${interceptor.name}; replay a recording inside encode instead.`,
    );
  const works: PreparedCall[] = [];
  // One bad pipeline or buffer voids all that is in the caller's encoder.
  const needs: Check[] = [];
  const accept = (work: PreparedCall): void => {
    for (const { program, reads, writes } of work.launches) {
      addOpen(needs, program.checks);
      for (const storage of [...reads, ...writes]) {
        runtime.allocator.leaveToCollector(storage);
        addOpen(needs, storage.allocation);
      }
    }
    const error = needs.find((check) => check.error)?.error;
    if (error) throw runtime.failures.report(error);
    works.push(work);
  };
  const result = intercept(runtime, { name: 'encode', accept }, body);

  const dispatches: Dispatch[] = [];
  const faultCount = works.flatMap(({ launches }) => launches.flatMap(({ faults }) => faults)).length;
  const encodedFaults = faultCount > 0 ? new EncodedFaults(runtime, faultCount) : undefined;
  for (const work of works) {
    issue(runtime, work, 'encoder', (launch, site) => {
      const { faults, reads, writes } = launch;
      const slots = faults.length > 0 ? encodedFaults?.reserve(site, faults) : undefined;
      dispatches.push(...dispatchesOf(runtime, site.title, launch, slots));
      const checks = slots ? [...needs, slots.check] : [...needs];
      for (const storage of [...reads, ...writes]) addOpen(checks, storage.checks);
      for (const storage of writes) storage.checks = bounded(checks);
    });
  }
  if (encodedFaults) dispatches.push(...encodedFaults.finish());
  queue.flush();
  backend.encode?.(target, dispatches);
  return result;
}
