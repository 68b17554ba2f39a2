import { Context } from '../../src/api/context.js';
import type { ImpulseError } from '../../src/core/errors.js';
import { toError } from '../../src/runtime/check.js';
import { Runtime } from '../../src/runtime/runtime.js';

/** A round's work memory is its own, so a worker caches only tables. */
const CACHE_BYTES = 64 * 2 ** 20;

/** Stopping a worker cuts off work whose job has already failed or been cancelled, so the user is not told again. */
function onError(error: ImpulseError): void {
  if (error.code !== 'destroyed') console.error(error);
}

/** Host contexts on threads of their own. They start on first use, and keep no process alive while they are idle. */
export class Workers {
  private readonly contexts: Context[] = [];

  constructor(readonly count: number) {}

  async start(call: string): Promise<readonly Context[]> {
    const { contexts, count } = this;
    if (contexts.length === count) return contexts;
    // The import is dynamic so that a bundle loads it only if there are workers.
    const { WorkerBackend, notStarted } = await import('../../src/backend/host/worker/worker-backend.js');
    try {
      while (contexts.length < count) {
        const backend = new WorkerBackend();
        contexts.push(new Context(new Runtime(backend, 'serial', backend.limits, CACHE_BYTES, { onError })));
      }
    } catch (error) {
      throw toError(call, notStarted(String(error)));
    }
    return contexts;
  }

  /** Called between jobs. Deno cannot exit while a worker lives, even an idle one, so there the workers are stopped. */
  rest(): void {
    if ('Deno' in globalThis) this.stop();
  }

  /** Ends the threads at once. The next `start` makes new ones. */
  stop(): void {
    for (const worker of this.contexts.splice(0)) {
      worker.runtime.backend.destroy();
      worker.destroy();
    }
  }
}
