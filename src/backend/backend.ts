/** The interface between the runtime and whatever runs its kernels: a WebGPU device, the host or a worker. */
import type { ErrorCode } from '../core/errors.js';
import type { Module } from '../codegen/builder.js';

/** The WebGPU limits that shape this library's kernels. */
export interface Limits {
  readonly maxBufferSize: number;
  readonly maxStorageBufferBindingSize: number;
  readonly maxStorageBuffersPerShaderStage: number;
  readonly maxComputeWorkgroupStorageSize: number;
  readonly maxComputeInvocationsPerWorkgroup: number;
  readonly maxComputeWorkgroupSizeX: number;
  readonly maxComputeWorkgroupsPerDimension: number;
}

export const LIMIT_NAMES: readonly (keyof Limits)[] = [
  'maxBufferSize',
  'maxStorageBufferBindingSize',
  'maxStorageBuffersPerShaderStage',
  'maxComputeWorkgroupStorageSize',
  'maxComputeInvocationsPerWorkgroup',
  'maxComputeWorkgroupSizeX',
  'maxComputeWorkgroupsPerDimension',
];

/** What a context runs on. */
export interface AdapterInfo {
  readonly description: string;
  readonly vendor: string;
  readonly architecture: string;
  /** Whether the adapter runs on the CPU. */
  readonly software: boolean;
}

/** A backend's own handles. */
export type Memory = object;
export type Pipeline = object;

export interface Failure {
  readonly code: ErrorCode;
  readonly message: string;
}

/** How an operation failed, or `undefined` if it succeeded. If that is not known yet, it is a promise that never rejects. */
export type Verdict = Promise<Failure | undefined> | Failure | undefined;

/** Says that a dispatch works through `count` independent items in order, as the dispatches around it may too. */
export interface BatchShape {
  readonly count: number;
  /** It may be a fraction. */
  readonly workgroupsEach: number;
}

/** Memory whose contents a backend need not keep while it runs the dispatches of one call. */
export interface Expendable {
  /** Its contents matter neither before nor after them. */
  readonly scratch: readonly Memory[];
  /** They store in all its elements. */
  readonly replaced: readonly Memory[];
}

export interface Dispatch {
  readonly kind: 'dispatch';
  readonly pipeline: Pipeline;
  readonly buffers: readonly Memory[];
  readonly parameters: readonly number[];
  readonly workgroups: number;
  /** The call that it belongs to, for a debugger to show. */
  readonly title?: string;
  /** What `Timestamps.reserve` gave, if the dispatch is to be timed. */
  readonly timestamps?: object;
  /**
   * Three words that an earlier dispatch wrote: how many of the workgroups have work, then 1 and 1. The others do
   * nothing, so a backend may also ignore this and run them all.
   */
  readonly indirect?: { readonly memory: Memory; readonly offset: number };
  readonly batch?: BatchShape;
}

/** The offsets and `bytes` are multiples of 4. */
export interface Copy {
  readonly kind: 'copy';
  readonly from: Memory;
  readonly fromOffset: number;
  readonly to: Memory;
  readonly toOffset: number;
  readonly bytes: number;
}

export interface Read {
  readonly kind: 'read';
  readonly from: Memory;
  readonly offset: number;
  readonly bytes: number;
  deliver(result: ArrayBuffer | Failure): void;
}

export type Command = Dispatch | Copy | Read;

/** A span of time, in milliseconds from any origin. */
export interface Interval {
  readonly start: number;
  readonly end: number;
}

/** Times dispatches with the backend's own timer. */
export interface Timestamps {
  /** Room to record when one dispatch starts and ends. */
  reserve(): object;
  /** Reads and frees the records, in the order that they were reserved. A dispatch that has not been submitted has none. */
  finish(): Promise<(Interval | undefined)[] | Failure>;
}

/** Operations take effect in the order of the calls. */
export interface Backend {
  readonly name: 'webgpu' | 'host';
  readonly adapter: AdapterInfo;
  readonly limits: Limits;
  /** Whether kernels may use subgroups. */
  readonly subgroups?: boolean;
  /** Whether kernels are known to go through Dawn's compiler. Otherwise they must avoid what wgpu's gets wrong. */
  readonly isDawn?: boolean;
  /** Set if a test has shown that double-float arithmetic works. */
  keepsRoundingErrors?: boolean;
  /** Zeroed memory. If it is to be `cached` for later calls, a failure shows in the verdict, however small it is. */
  allocate(bytes: number, cached?: boolean, label?: string): { memory: Memory; verdict: Verdict };
  free(memory: Memory): void;
  /** Part of `memory`, from a multiple of 256 on, for a dispatch to bind. */
  window?(memory: Memory, offset: number, bytes: number): Memory;
  /** Writes any number of bytes at any offset. It takes a copy of `data` before it returns. */
  write(memory: Memory, offset: number, data: Uint8Array): Verdict;
  /** `title` is that of the first call to use the kernel. */
  compile(module: Module, title?: string): { pipeline: Pipeline; verdict: Verdict };
  /** If one command uses failed memory or a failed pipeline, none runs. */
  submit(commands: readonly Command[]): Verdict;
  /** Runs the dispatches of one call before it returns, if the backend can. If it fails, none has run. */
  run?(dispatches: readonly Dispatch[], expendable: Expendable): Failure | undefined;
  /** Takes back what a read delivered, if the backend can use it again. */
  recycle?(buffer: ArrayBuffer): void;
  /** Puts dispatches in a command encoder or a pass of the caller's, if the backend has such things. */
  encode?(target: object, dispatches: readonly Dispatch[]): void;
  /** Gives nothing if the device has no timer. */
  createTimestamps?(): Timestamps | undefined;
  /** Settles if the device is lost for any reason but that it was destroyed. */
  readonly loss?: Promise<Failure>;
  /** Settles when everything submitted has run. */
  idle(): Verdict;
  destroy(): void;
}
