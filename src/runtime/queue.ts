import type { Backend, Command, Copy, Dispatch, Memory, Verdict } from '../backend/backend.js';
import { ImpulseError } from '../core/errors.js';
import { CommandList } from './command-list.js';
import { addOpen, bounded, type Check, firstError, firstFailure, sampled, toError } from './check.js';
import { CallSite, captureTrace, type Failures } from './failures.js';
import type { Span, Storage } from './storage.js';

/** Past either of these, work is submitted without waiting, so that a long synchronous loop holds little. */
const MAX_STEPS = 1024;
const MAX_HELD_BYTES = 64 * 2 ** 20;

/** What a command touches. */
interface Effects {
  readonly reads: readonly Storage[];
  readonly writes: readonly Storage[];
  /** It cannot be submitted if one of these fails. */
  readonly needs?: readonly Check[];
  /** It runs, but what it writes is wrong if one of these fails. */
  readonly risks?: readonly Check[];
  /** Its share of the work that one submit may hold. */
  readonly load?: number;
}

/**
 * Orders a context's work, gathers it into few submits, and carries failures from cause to reader.
 *
 * One invalid command voids its whole submit. So a command list waits until its new pipelines and buffers are known to be
 * good, and then leaves out the commands that need bad ones.
 */
export class Queue {
  submits = 0;
  private readonly waiting: CommandList[] = [];
  private open?: CommandList;
  private listCount = 0;
  private heldBytes = 0;

  constructor(
    private readonly backend: Backend,
    private readonly failures: Failures,
  ) {}

  /** The command list that new work joins. It closes when the running JavaScript yields. */
  get openList(): CommandList {
    if (this.open) return this.open;
    // The host submits within the call, so its failures find the caller on the stack.
    const trace = this.backend.name === 'host' ? undefined : captureTrace();
    const list = new CommandList(this.listCount++, new CallSite(this.failures, 'submit', trace));
    this.waiting.push((this.open = list));
    queueMicrotask(() => void this.submitWhenReady(list));
    return list;
  }

  /** Gives the commands that `body` queues a list of their own, which waits for `gate`. */
  inOwnList(gate: Check, body: () => void): CommandList {
    this.open = undefined;
    const list = this.openList;
    list.gate = gate;
    body();
    this.open = undefined;
    return list;
  }

  push(call: string, command: Dispatch | Copy, effects: Effects): void {
    const checks = bounded(this.add(call, command, effects));
    for (const storage of effects.writes) storage.checks = checks;
  }

  write(call: string, storage: Storage, offset: number, data: Uint8Array): void {
    storage.runtime.checkNotIntercepted(call);
    this.upload(call, storage, offset, data);
  }

  /** Like `write`, but also allowed while calls are intercepted. It is for the first contents of new memory. */
  upload(call: string, storage: Storage, offset: number, data: Uint8Array): void {
    if (!storage.canWrite) throw missingUsage(call, 'COPY_DST');
    if (data.length === 0) return;
    // Whole words are quicker to write, and nothing lives past the last element.
    const padding = offset + data.length === storage.usedBytes ? -storage.usedBytes & 3 : 0;
    if (padding > 0) {
      const padded = new Uint8Array(data.length + padding);
      padded.set(data);
      data = padded;
    }
    const checks: Check[] = [];
    const verdicts: Verdict[] = [];
    if (offset > 0 || data.length < storage.usedBytes) addOpen(checks, storage.checks);
    for (const { memory: to, offset: at, bytes, skipped } of storage.spans(offset, data.length)) {
      const part = data.subarray(skipped, skipped + bytes);
      if (this.isWaiting(storage.lastList)) {
        const list = this.openList;
        list.add(call, { kind: 'write', to, offset: at, data: part.slice() }, storage.allocation);
        storage.lastList = list.number;
        addOpen(checks, [list.check]);
        this.heldBytes += bytes;
      } else {
        verdicts.push(this.backend.write(to, at, part));
      }
    }
    addOpen(checks, this.failures.checksOf(call, firstFailure(verdicts), storage.allocation));
    storage.checks = bounded(checks);
    this.submitIfFull();
  }

  /** The bytes as they are after the work queued so far. Rejects if anything that they depend on failed. */
  read(call: string, storage: Storage, offset: number, bytes: number): Promise<ArrayBuffer> {
    storage.runtime.checkNotIntercepted(call);
    if (!storage.canRead) throw missingUsage(call, 'COPY_SRC');
    const spans = storage.spans(offset, bytes);
    const parts = spans.map((span) => this.download(call, storage, span));
    const whole =
      spans.length > 1
        ? Promise.all(parts).then(
            (all) =>
              joined(
                call,
                all.map((part) => new Uint8Array(part)),
              ).buffer,
          )
        : parts[0];
    return this.failures.asReader(whole);
  }

  /** Frees memory once the work queued so far has been submitted. `lastList` is the last that may use it. */
  free(memories: readonly Memory[], bytes: number, lastList = Infinity): void {
    const free = (): void => {
      for (const memory of memories) this.backend.free(memory);
    };
    if (this.isWaiting(lastList)) {
      this.openList.afterwards(free);
      this.heldBytes += bytes;
    } else {
      free();
    }
  }

  /** Submits now if much is waiting. The host has no submits to save, so there it always does. */
  submitIfFull(): void {
    const full = (this.open?.size ?? 0) >= MAX_STEPS || this.heldBytes > MAX_HELD_BYTES;
    if (full || this.backend.name === 'host') this.flush();
  }

  /** Submits everything now. Commands not yet known to be valid go alone, where they can void nothing else. */
  flush(through = Infinity): void {
    while (this.waiting.length > 0 && this.waiting[0].number <= through) {
      const list = this.waiting.shift() as CommandList;
      if (list === this.open) this.open = undefined;
      this.submits += list.submit(this.backend);
      this.failures.expect(list.check);
    }
    if (this.waiting.length === 0) this.heldBytes = 0;
  }

  /** Resolves when the work queued so far has run. */
  async done(call: string): Promise<void> {
    await this.waiting.at(-1)?.check.settled;
    const failure = await this.backend.idle();
    if (failure) throw this.failures.report(toError(call, failure));
  }

  private async download(
    call: string,
    storage: Storage,
    { memory: from, offset, bytes }: Span,
  ): Promise<ArrayBuffer> {
    let checks: readonly Check[] = [];
    const result = new Promise<ArrayBuffer | ImpulseError>((resolve) => {
      const command: Command = {
        kind: 'read',
        from,
        offset,
        bytes,
        deliver: (data) => {
          resolve('code' in data ? toError(call, data) : data);
        },
      };
      checks = this.add(call, command, { reads: [storage], writes: [] });
    });
    const awaited = sampled(checks);
    this.submitIfFull();
    const failure = await firstError(awaited);
    if (failure && storage.outlasts(failure)) {
      await Promise.all(awaited.map(({ settled }) => settled));
      storage.forgetReported(checks);
    }
    const data = failure ?? (await result);
    if (data instanceof ImpulseError) throw this.failures.report(data);
    return data;
  }

  /** Adds a command to the open list, and returns the checks that its results depend on. */
  private add(call: string, command: Command, effects: Effects): readonly Check[] {
    const list = this.openList;
    const storages = [...effects.reads, ...effects.writes];
    const needs: Check[] = [];
    for (const storage of storages) {
      addOpen(needs, storage.allocation);
      storage.lastList = list.number;
    }
    addOpen(needs, effects.needs ?? []);
    list.add(call, command, needs, effects.load);

    const checks: Check[] = [];
    for (const storage of storages) addOpen(checks, storage.allocation);
    for (const storage of storages) addOpen(checks, storage.checks);
    addOpen(checks, needs);
    addOpen(checks, [list.check, ...(effects.risks ?? [])]);
    return checks;
  }

  private isWaiting(listNumber: number): boolean {
    return this.waiting.length > 0 && listNumber >= this.waiting[0].number;
  }

  private async submitWhenReady(list: CommandList): Promise<void> {
    if (list === this.open) this.open = undefined;
    // Earlier lists go first, so their needs are waited for too.
    const needs = this.waiting.flatMap((other) => (other.number <= list.number ? other.pendingNeeds() : []));
    if (needs.length > 0) await Promise.all(needs.map(({ settled }) => settled));
    this.flush(list.number);
  }
}

export function joined(call: string, parts: readonly Uint8Array[]): Uint8Array<ArrayBuffer> {
  const bytes = parts.reduce((sum, { length }) => sum + length, 0);
  try {
    const whole = new Uint8Array(bytes);
    let filled = 0;
    for (const part of parts) whole.set(part, (filled += part.length) - part.length);
    return whole;
  } catch (cause) {
    const problem = `the host cannot hold ${bytes} bytes in one array; read a part at a time.`;
    throw new ImpulseError('out-of-memory', call, problem, { cause });
  }
}

function missingUsage(call: string, usage: string): ImpulseError {
  return new ImpulseError(
    'unsupported',
    call,
    `the wrapped buffer lacks ${usage} usage; add it, or go through a vector with copy.`,
  );
}
