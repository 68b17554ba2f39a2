import { roundUp } from '../../core/math.js';
import { runsOf } from '../../core/runs.js';
import type { Module } from '../../codegen/builder.js';
import type {
  AdapterInfo,
  Backend,
  Command,
  Dispatch,
  Failure,
  Limits,
  Memory,
  Pipeline,
  Read,
  Timestamps,
  Verdict,
} from '../backend.js';
import { describeAdapter, limitsOf, waitForQueue } from './device.js';
import { Dispatcher } from './dispatcher.js';
import { captureErrors, deviceLost } from './error-scope.js';
import { WebGpuPipeline } from './pipeline.js';
import { isKnownDawn } from './stack.js';
import { QueryTimestamps } from './timestamps.js';
import { COPY_DST, COPY_SRC, INDEX, INDIRECT, MAP_READ, STORAGE, VERTEX } from './usage.js';
import { writeWords } from './write-words.js';

/** Vectors can also feed a render pass or an indirect call. */
const VECTOR_USAGE = STORAGE | COPY_SRC | COPY_DST | VERTEX | INDEX | INDIRECT;

/** Allocations this small are not worth waiting for. Should one fail, the submit that uses it does. */
const UNCHECKED_BYTES = 256;

export class WebGpuBackend implements Backend {
  readonly name = 'webgpu';
  readonly adapter: AdapterInfo;
  readonly limits: Limits;
  readonly subgroups: boolean;
  readonly loss: Promise<Failure>;
  readonly isDawn: boolean;
  keepsRoundingErrors?: boolean;
  private readonly dispatcher: Dispatcher;
  private lost?: Failure;

  constructor(
    private readonly device: GPUDevice,
    info: GPUAdapterInfo | undefined,
    private readonly ownsDevice: boolean,
  ) {
    this.adapter = describeAdapter(info);
    this.limits = limitsOf(device);
    this.subgroups = device.features.has('subgroups');
    this.isDawn = isKnownDawn(device);
    this.dispatcher = new Dispatcher(device, 1);
    this.loss = new Promise((resolve) => {
      void device.lost.then((info) => {
        this.lost = deviceLost(info);
        if (info.reason !== 'destroyed') resolve(this.lost);
      });
    });
  }

  allocate(size: number, cached = false, label?: string): { memory: Memory; verdict: Verdict } {
    const create = (): GPUBuffer => this.device.createBuffer({ label, size, usage: VECTOR_USAGE });
    if (size <= UNCHECKED_BYTES && !cached) return { memory: create(), verdict: undefined };
    const [memory, verdict] = captureErrors(this.device, create);
    return { memory, verdict };
  }

  free(memory: Memory): void {
    (memory as GPUBuffer).destroy();
  }

  window(memory: Memory, offset: number, size: number): GPUBufferBinding {
    return { buffer: memory as GPUBuffer, offset, size };
  }

  write(memory: Memory, offset: number, data: Uint8Array): Verdict {
    const [edges, verdict] = captureErrors(this.device, () =>
      writeWords(this.device, memory as GPUBuffer, offset, data),
    );
    if (edges.length === 0) return verdict;
    return Promise.all([verdict, this.submit(edges)]).then((failures) => failures.find(Boolean));
  }

  compile(module: Module, title?: string): { pipeline: Pipeline; verdict: Verdict } {
    const pipeline = new WebGpuPipeline(this.device, module, title);
    return { pipeline, verdict: pipeline.verdict };
  }

  submit(commands: readonly Command[]): Verdict {
    const [reads, verdict] = captureErrors(this.device, () => {
      const encoder = this.device.createCommandEncoder();
      const reads = this.encodeAll(encoder, commands);
      this.device.queue.submit([encoder.finish()]);
      return reads;
    });
    // What failed may be the buffer of parameters, which would then fail every later submit.
    void verdict.then((failure) => {
      if (failure) this.dispatcher.destroy();
    });
    for (const [read, staging] of reads) {
      void Promise.all([verdict, this.download(read, staging)]).then(([failure, result]) => {
        read.deliver(failure ?? result);
      });
    }
    // A lost device takes any work without complaint.
    return this.lost ?? verdict;
  }

  encode(target: object, dispatches: readonly Dispatch[]): void {
    if (dispatches.length === 0) return;
    // The parameters must last until the caller submits, so they get a buffer of their own, for the garbage collector.
    const dispatcher = new Dispatcher(this.device, 0);
    dispatcher.upload(dispatches);
    const encoder = target as GPUCommandEncoder | GPUComputePassEncoder;
    if ('beginComputePass' in encoder) dispatcher.encodePasses(encoder, dispatches);
    else dispatcher.encodeInPass(encoder, dispatches);
  }

  createTimestamps(): Timestamps | undefined {
    return this.device.features.has('timestamp-query') ? new QueryTimestamps(this.device, this) : undefined;
  }

  idle(): Verdict {
    return this.waitFor(this.device.queue.onSubmittedWorkDone()).then(() => this.lost, deviceLost);
  }

  destroy(): void {
    this.dispatcher.destroy();
    if (this.ownsDevice) this.device.destroy();
  }

  private waitFor<T>(work: Promise<T>): Promise<T> {
    return waitForQueue(this.device, this.adapter, work);
  }

  /** Returns each read with the buffer that it is copied to. */
  private encodeAll(encoder: GPUCommandEncoder, commands: readonly Command[]): [Read, GPUBuffer][] {
    const reads: [Read, GPUBuffer][] = [];
    const dispatches = commands.filter((command) => command.kind === 'dispatch');
    if (dispatches.length > 0) this.dispatcher.upload(dispatches);
    // Dispatches are encoded in runs, and every other command by itself.
    for (const run of runsOf(commands, (command) => command.kind === 'dispatch' || command)) {
      const [command] = run;
      if (command.kind === 'dispatch') {
        this.dispatcher.encodePasses(encoder, run as Dispatch[]);
      } else if (command.kind === 'copy') {
        const { from, fromOffset, to, toOffset, bytes } = command;
        encoder.copyBufferToBuffer(from as GPUBuffer, fromOffset, to as GPUBuffer, toOffset, bytes);
      } else {
        const lead = command.offset % 4;
        const size = roundUp(lead + command.bytes, 4);
        const staging = this.device.createBuffer({ size, usage: MAP_READ | COPY_DST });
        encoder.copyBufferToBuffer(command.from as GPUBuffer, command.offset - lead, staging, 0, size);
        reads.push([command, staging]);
      }
    }
    return reads;
  }

  private async download({ offset, bytes }: Read, staging: GPUBuffer): Promise<ArrayBuffer | Failure> {
    try {
      await this.waitFor(captureErrors(this.device, () => staging.mapAsync(MAP_READ))[0]);
      return staging.getMappedRange().slice(offset % 4, (offset % 4) + bytes);
    } catch (error) {
      if (error instanceof RangeError)
        return {
          code: 'out-of-memory',
          message: `the host has no room for ${bytes} bytes; read a part at a time.`,
        };
      // Otherwise, mapping a valid buffer of our own fails only when the device is gone, which may not have been announced yet.
      return this.lost ?? deviceLost(error);
    } finally {
      staging.destroy();
    }
  }
}
