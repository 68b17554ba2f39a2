import type { Dispatch } from '../backend/backend.js';
import { ImpulseError } from '../errors.js';
import { addOpen, bounded, type Check } from './check.js';
import { dispatchesOf } from './launch.js';
import type { Runtime } from './runtime.js';
import { intercept, issue, type Work } from './work.js';

/** Runs `body`, and puts its calls in the caller's encoder or pass. If it throws, none are put there. */
export function encode<Result>(runtime: Runtime, target: object, body: () => Result): Result {
  const { backend, queue, interceptor } = runtime;
  if (interceptor)
    throw new ImpulseError(
      'unsupported',
      'encode',
      `it was called inside ${interceptor.name}; replay a recording inside encode instead.`,
    );
  const works: Work[] = [];
  // One bad pipeline or buffer voids all that is in the caller's encoder.
  const needs: Check[] = [];
  const accept = (work: Work): void => {
    for (const { program, reads, writes } of work.launches) {
      addOpen(needs, program.checks);
      for (const storage of [...reads, ...writes]) {
        storage.escaped = true;
        addOpen(needs, storage.allocation);
      }
    }
    const error = needs.find((check) => check.error)?.error;
    if (error) throw error;
    works.push(work);
  };
  const result = intercept(runtime, { name: 'encode', accept }, body);

  const dispatches: Dispatch[] = [];
  for (const work of works) {
    issue(work, (launch) => {
      const { program, faults, reads, writes } = launch;
      const slots = faults.at(0)?.logOf(runtime).reserveUntilRead(work.call, program, faults);
      dispatches.push(...dispatchesOf(runtime, launch, slots));
      const checks = slots ? [...needs, slots.check] : [...needs];
      for (const storage of [...reads, ...writes]) addOpen(checks, storage.checks);
      for (const storage of writes) storage.checks = bounded(checks);
    });
  }
  queue.flush();
  backend.encode?.(target, dispatches);
  return result;
}
