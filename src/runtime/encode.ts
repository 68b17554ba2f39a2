import type { Dispatch } from '../backend/backend.js';
import { ImpulseError } from '../errors.js';
import { addOpen, bounded, type Check } from './check.js';
import { dispatchesOf } from './launch.js';
import type { Runtime } from './runtime.js';
import { intercept, issue, type Work } from './work.js';

/** Runs `body`, and puts its calls in the caller's encoder or pass. If it throws, none are put there. */
export function encode<Result>(runtime: Runtime, target: object, body: () => Result): Result {
  const { backend, queue, interceptor } = runtime;
  if (!backend.encode)
    throw new ImpulseError(
      'unsupported',
      'encode',
      'the host backend has no command encoders; make the calls directly.',
    );
  if (interceptor)
    throw new ImpulseError(
      'unsupported',
      'encode',
      `it was called inside ${interceptor.name}; replay a sequence inside encode instead.`,
    );
  const dispatches: Dispatch[] = [];

  const accept = (work: Work): void => {
    // A pipeline known to be bad would void everything else in the caller's encoder.
    const error = work.launches.flatMap(({ program }) => program.checks).find((check) => check.error)?.error;
    if (error) throw error;
    issue(work, (launch) => {
      const { program, faults } = launch;
      const slots =
        faults.length > 0 ? runtime.faults.reserveUntilRead(work.call, program, faults) : undefined;
      dispatches.push(...dispatchesOf(runtime, launch, slots));
      const checks: Check[] = [];
      for (const storage of [...launch.reads, ...launch.writes]) {
        storage.escaped = true;
        addOpen(checks, [...storage.allocation, ...storage.checks]);
      }
      addOpen(checks, slots ? [...program.checks, slots.check] : program.checks);
      for (const storage of launch.writes) storage.checks = bounded(checks);
    });
  };

  const result = intercept(runtime, { name: 'encode', accept }, body);
  queue.flush();
  backend.encode(target, dispatches);
  return result;
}
