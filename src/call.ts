/** One public call: its checks, its scratch and its kernel launches. */
import { type Context, runtimeOf } from './context.js';
import { ImpulseError } from './errors.js';
import { Capture } from './functors/capture.js';
import { fitLaunch } from './paging/fit-launch.js';
import { coincide, coversAll, type Footprint, mayOverlap, reorder } from './ranges/footprint.js';
import { Range } from './ranges/range.js';
import { Stored } from './ranges/stored.js';
import { type Kernel, type Launch, prepare, signatureOf } from './runtime/launch.js';
import type { Runtime } from './runtime/runtime.js';
import { Storage } from './runtime/storage.js';
import { intercept, perform, type Work } from './runtime/work.js';
import { Scalar } from './scalar.js';
import type { ElementType } from './types/element-type.js';
import type { Entry } from './wgsl/builder.js';
import { code } from './wgsl/code.js';
import { type Part, sourcesIn } from './wgsl/source.js';

/** Taken by every algorithm. */
export interface CallOptions {
  /** Where to run when no range owns memory, as in `reduce(counting(u32, n), { on: gpu })`. */
  on?: Context;
}

/** @internal What a call was given, by the names that errors use. */
export interface Uses {
  readonly reads?: Readonly<Record<string, Range | undefined>>;
  /** Ranges that are written, whether or not they are also read. */
  readonly writes?: Readonly<Record<string, Range | undefined>>;
  /** Functors and operands. */
  readonly others?: Part;
  /** `'exact'`: an output may be the very elements of an input. `'any'`: the caller rules out races itself. */
  readonly inPlace?: 'exact' | 'any';
  /** Ranges that are reached in any order, and so are never in place. */
  readonly scattered?: readonly string[];
  /** Two ranges whose overlap the caller has found to be safe. */
  readonly mayShare?: readonly string[];
  /** Every element of the outputs is replaced, so what went wrong with them before no longer matters. */
  readonly replaces?: boolean;
  readonly on?: Context;
}

/** @internal */
export class Call {
  readonly launches: Launch[] = [];
  readonly borrowed: Storage[] = [];
  /** Scratch that was given back already, such as that of the calls that it includes. */
  readonly included: Storage[] = [];
  /** What those calls use, which must last until this one is queued. */
  readonly pinned: Storage[] = [];
  readonly tables: Storage[] = [];
  readonly results: Storage[] = [];

  constructor(
    readonly name: string,
    readonly runtime: Runtime,
    /** The size of all the memory that it uses. */
    private bytes = 0,
  ) {}

  /** Whether its memory would not all fit one binding. If it would, no kernel of it needs to be cut into pieces. */
  get isLarge(): boolean {
    return this.bytes > this.runtime.allocator.maxBytes;
  }

  /** `kernel` runs only if these arguments have a new shape, so it must read nothing else. */
  launch<Args extends Record<keyof Args, Part>>(kernel: Kernel<Args>, args: Args, workgroups: number): void {
    const { programs, limits } = this.runtime;
    const signature = signatureOf(this.name, kernel, args);
    const { buffers } = signature;
    // One more binding may be needed for faults.
    if (buffers.length < limits.maxStorageBuffersPerShaderStage && !buffers.some(({ pages }) => pages)) {
      this.launchAsIs(kernel, args, workgroups, signature);
      return;
    }
    const { module } = programs.build(signature, () => kernel(args));
    fitLaunch(this, module, buffers, Object.values<Part>(args), () => {
      this.launchAsIs(kernel, args, workgroups);
    });
  }

  /** `launch`, for arguments that are known to fit the bindings. */
  launchAsIs<Args extends Record<keyof Args, Part>>(
    kernel: Kernel<Args>,
    args: Args,
    workgroups: number,
    signature = signatureOf(this.name, kernel, args),
  ): void {
    const program = this.runtime.programs.get(this.name, signature, () => kernel(args));
    this.launches.push(prepare(program, signature, workgroups));
  }

  /** Runs `body`, and then lets the rest of the call reuse the scratch that it took. */
  withOwnScratch(body: () => void): void {
    const kept = this.borrowed.length;
    body();
    for (const storage of this.borrowed.splice(kept)) {
      this.runtime.allocator.release(storage);
      if (!this.included.includes(storage)) this.included.push(storage);
    }
  }

  /** Makes the public calls in `body` part of this one. */
  include(body: () => void): void {
    const accept = ({ launches, scratch, tables }: Work): void => {
      this.launches.push(...launches);
      for (const storage of launches.flatMap(({ reads, writes }) => [...reads, ...writes])) {
        storage.pins++;
        this.pinned.push(storage);
      }
      this.included.push(...scratch);
      this.tables.push(...tables);
    };
    intercept(this.runtime, { name: this.name, accept }, body);
  }

  /** Elements with arbitrary contents, for the length of the call. */
  scratch<T extends ElementType>(type: T, length: number): Stored<T> {
    const storage = this.runtime.allocator.acquire(this.name, length * type.bytes);
    this.borrowed.push(storage);
    this.bytes += storage.bytes;
    return new Stored(type, length, storage);
  }

  /** Constant elements, shared by every call that asks with the same key. */
  table<T extends ElementType>(type: T, key: string, make: () => ArrayBufferView): Stored<T> {
    const storage = this.runtime.allocator.table(this.name, key, make);
    this.tables.push(storage);
    this.bytes += storage.bytes;
    return new Stored(type, storage.usedBytes / type.bytes, storage);
  }

  /** A result. Unless a kernel is `sure` to write it, it starts as zero. */
  scalar<T extends ElementType>(type: T, written?: 'sure'): Scalar<T> {
    const cell = new Stored(type, 1, this.runtime.allocator.allocateUncounted(this.name, type.bytes));
    // New memory is zero, but a replay finds the last result there.
    if (this.runtime.interceptor && !written) this.launch(clearKernel, { cell }, 1);
    this.results.push(cell.storage);
    return new Scalar(cell);
  }
}

function clearKernel({ cell }: { cell: Range }): Entry {
  return { name: 'clear', workgroupSize: 1, body: code`${cell.store}(0u, ${cell.type}());` };
}

/** A footprint, and the argument that it belongs to. */
interface Use {
  readonly footprint: Footprint;
  readonly name: string;
}

const IN_FUNCTOR = 'a range in a functor';

/** @internal Checks `uses`, runs `body`, and queues what it launched. If anything throws, nothing is queued. */
export function runCall<Result>(name: string, uses: Uses, body: (call: Call) => Result): Result {
  const { runtime, footprints, bytes } = inspect(name, uses);
  checkOverlaps(name, footprints, uses);
  const call = new Call(name, runtime, bytes);
  runtime.openCalls++;
  try {
    const result = body(call);
    const { launches, tables, results } = call;
    const scratch = call.borrowed.concat(call.included);
    const replaced = uses.replaces ? results.concat(whollyReplaced(footprints, uses)) : results;
    perform(runtime, { call: name, launches, scratch, tables, replaced });
    return result;
  } finally {
    for (const storage of call.borrowed) runtime.allocator.release(storage);
    for (const storage of call.pinned) runtime.allocator.unpin(storage);
    // An enclosing call has yet to queue the kernels that use its tables.
    if (--runtime.openCalls === 0) runtime.allocator.trim();
    runtime.queue.relieve();
  }
}

/** @internal Checks that everything is usable and in one place, and says where. */
export const locate = (call: string, uses: Uses): Runtime => inspect(call, uses).runtime;

function inspect(
  call: string,
  { reads, writes, others, on }: Uses,
): { runtime: Runtime; footprints: Use[]; bytes: number } {
  const footprints: Use[] = [];
  const roots: Part[] = [others];
  for (const ranges of [reads, writes]) {
    for (const name in ranges) {
      const range = ranges[name];
      if (!range) continue;
      roots.push(range, range.deviceLength);
      for (const footprint of range.footprints(ranges === writes)) footprints.push({ footprint, name });
    }
  }
  let runtime = on === undefined ? undefined : runtimeOf(call, 'on', on);
  let bytes = 0;
  for (const source of sourcesIn(roots)) {
    if (source instanceof Range) source.checkUsable(call);
    if (source instanceof Storage) {
      runtime = runtime ? joint(call, runtime, source.runtime) : source.runtime;
      bytes += source.bytes;
    }
    if (source instanceof Capture) {
      for (const footprint of source.range.footprints(source.writes)) {
        footprints.push({ footprint: reorder(footprint, source), name: IN_FUNCTOR });
      }
    }
  }
  if (!runtime)
    throw new ImpulseError(
      'invalid-argument',
      call,
      'no range owns memory, so say where to run with { on: gpu }.',
    );
  runtime.checkAlive(call);
  return { runtime, footprints, bytes };
}

/** The runtime that can use the memory of both. */
function joint(call: string, a: Runtime, b: Runtime): Runtime {
  if (a === b || (a.backend.name === b.backend.name && (a.shared || b.shared))) return a.shared ? b : a;
  const problem =
    a.backend.name === b.backend.name
      ? 'the arguments belong to different contexts; read from one and write to the other.'
      : 'the arguments mix host and device memory; bring them together with copy.';
  throw new ImpulseError('context-mismatch', call, problem);
}

function checkOverlaps(call: string, all: readonly Use[], uses: Uses): void {
  for (const written of all) {
    if (!written.footprint.writes) continue;
    for (const other of all) {
      if (
        other === written ||
        !mayOverlap(written.footprint, other.footprint) ||
        mayMeet(written, other, uses)
      )
        continue;
      const what =
        written.name === other.name
          ? `${other.name} overlaps itself`
          : `${written.name} overlaps ${other.name}`;
      const couldCoincide = uses.inPlace && !other.footprint.writes && other.name !== IN_FUNCTOR;
      const remedy = couldCoincide
        ? 'use exactly the same elements, or a separate vector'
        : 'use a separate vector';
      throw new ImpulseError(
        'overlap',
        call,
        `${what} in memory, so the result would depend on timing; ${remedy}.`,
      );
    }
  }
}

function mayMeet(written: Use, other: Use, { inPlace, scattered, mayShare }: Uses): boolean {
  // Among the ranges that a functor indexes for itself, only its author knows which elements meet.
  if (written.name === IN_FUNCTOR && other.name === IN_FUNCTOR) return true;
  if (written.name !== other.name && mayShare?.includes(written.name) && mayShare.includes(other.name))
    return true;
  if (other.footprint.writes || scattered?.includes(written.name) || scattered?.includes(other.name))
    return false;
  return inPlace === 'any' || (inPlace === 'exact' && coincide(written.footprint, other.footprint));
}

function whollyReplaced(all: readonly Use[], { reads = {}, writes = {} }: Uses): Storage[] {
  const replaced: Storage[] = [];
  for (const { footprint } of all) {
    const isAlone = (other: Use): boolean =>
      other.footprint === footprint || other.footprint.storage !== footprint.storage;
    if (footprint.writes && coversAll(footprint) && all.every(isAlone)) replaced.push(footprint.storage);
  }
  const stopsEarly = (ranges: typeof reads): boolean =>
    Object.values(ranges).some((range) => range?.deviceLength);
  return replaced.length === 0 || stopsEarly(reads) || stopsEarly(writes) ? [] : replaced;
}
