import { ImpulseError } from '../core/errors.js';
import { Check } from '../runtime/check.js';
import type { Runtime } from '../runtime/runtime.js';
import type { Storage } from '../runtime/storage.js';
import { intercept, perform, type PreparedCall } from '../runtime/work.js';

/** Recorded calls, which replay with no checking, planning or allocation. */
export class Recording<Result = void> implements Disposable {
  /** What the recorded function returned. Its Scalars and vectors hold the results of the latest replay. */
  readonly result: Result;
  private readonly works: PreparedCall[] = [];
  /** Scratch, tables and temporaries, which live as long as the recording. */
  private readonly held = new Set<Storage>();
  /** The caller's own vectors, which it may destroy. */
  private readonly borrowed: Storage[] = [];
  private destroyed = false;

  /** @internal */
  constructor(
    private readonly runtime: Runtime,
    body: () => Result,
  ) {
    const firstNew = runtime.allocator.allocations;
    try {
      this.result = intercept(
        runtime,
        {
          name: 'record',
          accept: (work) => {
            this.add(work);
          },
        },
        body,
      );
    } catch (error) {
      this.destroy();
      throw error;
    }
    const pooled = new Set(this.works.flatMap(({ scratch, tables }) => [...scratch, ...tables]));
    for (const storage of this.held) {
      if (pooled.has(storage) || storage.freed) continue;
      this.held.delete(storage);
      this.borrowed.push(storage);
      runtime.allocator.unpin(storage);
    }
    const written = new Set(this.works.flatMap(({ launches }) => launches.flatMap(({ writes }) => writes)));
    const storages = this.borrowed.filter((storage) => written.has(storage) && storage.serial >= firstNew);
    // It stands in for the contents of results that were made while recording, until they are first computed.
    const check = Check.failed(
      new ImpulseError(
        'invalid-argument',
        'record',
        'a recorded result was used before it was computed; replay the recording first.',
      ),
    );
    for (const storage of storages) storage.checks = [...storage.checks, check];
    const onIssue = (): void => {
      for (const storage of storages.splice(0))
        storage.checks = storage.checks.filter((other) => other !== check);
    };
    this.works.unshift({ call: 'replay', launches: [], scratch: [], tables: [], replaced: [], onIssue });
    runtime.scopes.track(this);
  }

  /** Queues the calls again, with the current contents of their vectors and the current `value` of each typed value. */
  replay(): void {
    const { runtime } = this;
    runtime.checkAlive('replay');
    if (this.destroyed)
      throw new ImpulseError('destroyed', 'replay', 'the recording was destroyed; record it again.');
    if (this.borrowed.some(({ freed }) => freed)) {
      throw new ImpulseError(
        'destroyed',
        'replay',
        'a vector in the recording was destroyed or resized; record it again.',
      );
    }
    for (const work of this.works) perform(runtime, work);
    runtime.queue.submitIfFull();
  }

  /** @internal */
  get needs(): unknown {
    return this.borrowed;
  }

  /** Frees the scratch and the temporaries that the recording keeps. */
  destroy(): void {
    this.destroyed = true;
    for (const storage of this.held) this.runtime.allocator.unpin(storage);
    this.held.clear();
  }

  [Symbol.dispose](): void {
    this.destroy();
  }

  private add(work: PreparedCall): void {
    this.works.push(work);
    for (const storage of work.launches.flatMap(({ reads, writes }) => [...reads, ...writes])) {
      if (!this.held.has(storage)) storage.pins++;
      this.held.add(storage);
    }
  }
}
