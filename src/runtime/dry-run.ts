import { ImpulseError } from '../core/errors.js';
import { Check } from './check.js';
import type { Program } from './programs.js';
import type { Runtime } from './runtime.js';
import { intercept, type PreparedCall } from './work.js';

/** The programs that `body` would run, each once, in order. Nothing runs, and what it makes is destroyed. */
export function dryRun(name: string, runtime: Runtime, body: () => unknown): Program[] {
  const programs = new Set<Program>();
  const firstNew = runtime.allocator.allocations;
  const notRun = Check.failed(
    new ImpulseError(
      'invalid-argument',
      name,
      'its calls do not run, so their results cannot be used; make the call again outside it.',
    ),
  );
  const accept = ({ launches, scratch }: PreparedCall): void => {
    for (const launch of launches) {
      programs.add(launch.program);
      for (const storage of launch.writes) {
        if (storage.serial >= firstNew && !scratch.includes(storage)) storage.checks = [notRun];
      }
    }
  };
  runtime.scopes.run(() => {
    intercept(runtime, { name, accept }, body);
  });
  return [...programs];
}
