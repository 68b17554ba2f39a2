import type { Module } from '../../../codegen/builder.js';
import type { Backend, Command, Failure, Memory, Pipeline, Verdict } from '../../backend.js';
import { describeHost, HOST_LIMITS } from '../profile.js';
import type { Handle, Reply, Request, SentCommand } from './messages.js';
import { startThread, type Thread } from './start.js';

const STOPPED: Failure = { code: 'destroyed', message: 'the worker was stopped; run the job again.' };

/** Enough for the slabs under way, in both directions. */
const MOST_SPARES = 6;

/** The host backend on another thread. Kernels go there as WGSL, so any functor runs there. */
export class WorkerBackend implements Backend {
  readonly name = 'host';
  readonly adapter = describeHost('host CPU, in a worker');
  readonly limits = HOST_LIMITS;
  private readonly thread: Thread;
  private readonly waiting: ((reply: Reply) => void)[] = [];
  /** Buffers that have carried data and can again, which spares the page faults of new ones. */
  private spares: ArrayBuffer[] = [];
  private handles = 0;
  private hasReplied = false;
  private ended?: Failure;

  constructor() {
    this.thread = startThread({
      onReply: (reply) => {
        this.hasReplied = true;
        this.waiting.shift()?.(reply);
        if (this.waiting.length === 0) this.thread.hold?.(false);
      },
      onError: (reason) => {
        this.end(
          this.hasReplied
            ? { code: 'device-lost', message: `a worker failed (${reason}); run the job again.` }
            : notStarted(reason),
        );
      },
    });
    this.thread.hold?.(false);
  }

  allocate(bytes: number): { memory: Memory; verdict: Verdict } {
    const memory = { id: this.handles++ };
    return { memory, verdict: this.verdictOn({ kind: 'allocate', memory, bytes }) };
  }

  free(memory: Memory): void {
    this.spares = [];
    void this.ask({ kind: 'free', memory: memory as Handle });
  }

  write(memory: Memory, offset: number, bytes: Uint8Array): Verdict {
    const data = this.takeSpare(bytes.length) ?? new ArrayBuffer(bytes.length);
    new Uint8Array(data).set(bytes);
    const request = { kind: 'write', memory: memory as Handle, offset, data } as const;
    return this.ask(request, [data]).then(({ failure, results }) => {
      for (const buffer of results) this.recycle(buffer);
      return failure;
    });
  }

  compile(module: Module): { pipeline: Pipeline; verdict: Verdict } {
    const pipeline = { id: this.handles++ };
    return {
      pipeline,
      verdict: this.verdictOn({ kind: 'compile', pipeline, module }),
    };
  }

  async submit(commands: readonly Command[]): Promise<Failure | undefined> {
    const lent: ArrayBuffer[] = [];
    const sent = commands.map((command): SentCommand => {
      if (command.kind !== 'read') return command;
      const { kind, from, offset, bytes } = command;
      const into = this.takeSpare(bytes);
      if (into) lent.push(into);
      return { kind, from, offset, bytes, into };
    });
    const { failure, results } = await this.ask({ kind: 'submit', commands: sent }, lent);
    commands
      .filter((command) => command.kind === 'read')
      .forEach((read, k) => {
        read.deliver(failure ?? results[k]);
      });
    return failure;
  }

  recycle(buffer: ArrayBuffer): void {
    this.spares = [buffer, ...this.spares].slice(0, MOST_SPARES);
  }

  idle(): Verdict {
    return this.submit([]);
  }

  /** Stops the thread at once, even inside a kernel. */
  destroy(): void {
    this.end(STOPPED);
  }

  private takeSpare(bytes: number): ArrayBuffer | undefined {
    const place = this.spares.findIndex(({ byteLength }) => byteLength === bytes);
    return place < 0 ? undefined : this.spares.splice(place, 1)[0];
  }

  private end(failure: Failure): void {
    this.ended ??= failure;
    this.thread.stop();
    for (const answer of this.waiting.splice(0)) answer({ failure, results: [] });
  }

  private async verdictOn(request: Request): Promise<Failure | undefined> {
    return (await this.ask(request)).failure;
  }

  private ask(request: Request, transfer: ArrayBuffer[] = []): Promise<Reply> {
    if (this.ended) return Promise.resolve({ failure: this.ended, results: [] });
    this.thread.post(request, transfer);
    this.thread.hold?.(true);
    return new Promise((resolve) => this.waiting.push(resolve));
  }
}

export const notStarted = (reason: string): Failure => ({
  code: 'unsupported',
  message: `a worker could not start (${reason}); allow worker-src blob: in a content security policy, or pass workers: 0.`,
});
