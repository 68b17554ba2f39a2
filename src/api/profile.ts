import { ImpulseError, show } from '../core/errors.js';
import { Profiler } from '../runtime/profiler.js';
import type { Runtime } from '../runtime/runtime.js';
import type { ProfileReport } from './profile-report.js';

const CALL = 'profile';

export async function profile(runtime: Runtime, body: () => unknown): Promise<ProfileReport> {
  runtime.checkAlive(CALL);
  runtime.checkNotIntercepted(CALL);
  if (typeof body !== 'function')
    throw new ImpulseError('invalid-argument', CALL, `the body is ${show(body)}; pass a function.`);
  if (runtime.profiler)
    throw new ImpulseError(
      'unsupported',
      CALL,
      'the context is being profiled already; await that profile first.',
    );

  const profiler = (runtime.profiler = new Profiler(runtime));
  try {
    // A synchronous body is not awaited, so the calls that follow it are left out.
    const result = body();
    if (result instanceof Promise) await result;
  } catch (error) {
    // The body's own error is the one to report, but the timestamps must still be freed.
    profiler.finish().catch(() => undefined);
    throw error;
  } finally {
    runtime.profiler = undefined;
  }
  runtime.checkAlive(CALL);
  await runtime.failures.asReader(profiler.finish());
  // The import is dynamic so that a bundle loads the report only if it profiles.
  const { ProfileReport } = await import('./profile-report.js');
  const timer = profiler.timestamps && !runtime.onHost ? 'timestamp-query' : 'clock';
  return new ProfileReport(timer, profiler.calls);
}
