import { ImpulseError, show } from '../core/errors.js';
import type { Storage } from '../runtime/storage.js';
import type { DataOf, ElementType } from '../types/element-type.js';
import { fromBytes } from '../types/host-data.js';
import { code, fn, list } from '../codegen/code.js';
import { uint } from '../codegen/parameter.js';
import type { Access, Emitter, Part, Source } from '../codegen/source.js';
import type { Footprint } from './footprint.js';
import { readRange } from './read-range.js';
import { chained } from './call-chain.js';

/** A range whose elements can be loaded. */
export type Readable<T extends ElementType = ElementType> = Range<T, true>;

/** A range whose elements can be stored. */
export type Writable<T extends ElementType = ElementType> = Range<T, boolean, true>;

/** A range whose elements can be both loaded and stored. */
export type Mutable<T extends ElementType = ElementType> = Range<T, true, true>;

/** @internal How long a range is. */
export interface Extent {
  readonly length: number;
  /** A `u32` expression, at most `length`, if only the device knows the true length. */
  readonly deviceLength?: Source;
}

/** @internal The indices of a range that some code touches: `first` up to `end`. They may pass its ends. */
export type Reach = readonly [range: Range, first: number, end: number];

/** @internal Code within a view that indexes ranges by the view's own `i`, and declares which indices it touches. */
export interface Reaching extends Source {
  readonly reach: (first: number, end: number) => readonly Reach[];
}

/** @internal The positions within a quad: four elements, starting at a multiple of four, that move together. */
export const QUAD = [0, 1, 2, 3] as const;

/** @internal The index of element `k` of the quad whose number is named `quad`. */
export const indexInQuad = (quad: Part, k: number): Part => code`4u * ${quad} + ${k}u`;

/** @internal */
export const quadOf = (type: ElementType): Source => code`array<${type}, 4>`;

/** @internal */
export const makeQuad = (type: ElementType, item: (k: number) => Part): Source =>
  code`${quadOf(type)}(${list(QUAD.map(item))})`;

/**
 * A typed, indexed sequence: a vector, or a view that computes or rearranges elements on the fly. Views own no
 * memory, and any stack of them is fused into the kernel that uses it.
 */
export abstract class Range<
  T extends ElementType = ElementType,
  CanRead extends boolean = boolean,
  CanWrite extends boolean = boolean,
> {
  /** The number of elements, or its upper bound if the length lives on the device. */
  readonly length: number;
  /** @internal */
  readonly deviceLength?: Source;
  /** @internal The levels of views and functors that it is made of. */
  depth: number;
  private readonly baseLengths: readonly number[];
  private accessors?: Map<string, Source>;

  /** @internal */
  constructor(
    readonly type: T,
    readonly readable: CanRead,
    readonly writable: CanWrite,
    extent: Extent,
    /** @internal */
    protected readonly bases: readonly Range[] = [],
  ) {
    this.length = extent.length;
    this.depth = bases.reduce((most, { depth }) => Math.max(most, depth + 1), 0);
    // Each view wraps its base's length in an expression, and compilers refuse those that nest deeply.
    const { deviceLength } = extent;
    this.deviceLength = deviceLength && this.depth % 16 === 15 ? asCall(deviceLength) : deviceLength;
    this.baseLengths = bases.map(({ length }) => length);
  }

  get [Symbol.toStringTag](): string {
    return `a range of ${this.type.name}`;
  }

  /**
   * Elements `start` up to `end`, once the work queued before has run. If the length lives on the device, they end there.
   *
   * @example
   * const x = gpu.vector(u32, [1, 2, 3]);
   * await take(reversed(x), gpu.scalar(u32, 2)).read(); // => [3, 2]
   */
  async read(this: Readable<T>, start?: number, end?: number): Promise<DataOf<T>> {
    return fromBytes(this.type, await readRange(checkRange('read', 'the range', this, 'read'), start, end));
  }

  /** @internal `fn(i: u32) -> T` */
  get load(): Source {
    return this.accessor('load', () => this.loader());
  }

  /** @internal `fn(i: u32, value: T)` */
  get store(): Source {
    return this.accessor('store', () => this.storer(false));
  }

  /** @internal `store`, for a caller that alone writes the quad that holds `i`. */
  get storeOwned(): Source {
    return this.accessor('storeOwned', () => this.storer(true));
  }

  /** @internal `fn(quad: u32) -> array<T, 4>`. All four elements must exist. */
  get loadQuad(): Source {
    return this.accessor('loadQuad', () => this.quadLoader());
  }

  /** @internal `fn(quad: u32, values: array<T, 4>)`. All four elements must exist. */
  get storeQuad(): Source {
    return this.accessor('storeQuad', () => this.quadStorer());
  }

  /** @internal Whether neighbouring invocations that each move a quad touch memory without gaps. */
  prefersQuads(writes: boolean): boolean {
    return this.bases.every((base) => base.prefersQuads(writes));
  }

  /** @internal */
  abstract parts(): readonly Part[];

  /** @internal A view of the same elements as `bitsOf(type)`. Where it can, it does not pass them through floats. */
  abstract bits(): Range;

  /** @internal The memory touched by loading, or by storing, every element. */
  footprints(writes: boolean): Footprint[] {
    return this.bases.reduce<Footprint[]>((all, base) => all.concat(base.footprints(writes)), []);
  }

  /**
   * @internal Declares which indices of other ranges are touched by elements `first` up to `end` of this one. A range
   * that its code mentions and this does not list may be touched anywhere.
   */
  reach?(first: number, end: number): readonly Reach[];

  /** @internal Where the elements are, if they lie side by side in memory. */
  contiguous(): { storage: Storage; offset: number } | undefined {
    return undefined;
  }

  /** @internal Whether elements are single words of memory, as atomics need. */
  get addressable(): boolean {
    return false;
  }

  /** @internal An atomic access, or a `'load'`, of element `index` of an `addressable` range. It takes and gives words. */
  atomic?(access: Access, index: Part, operands?: Part): Part;

  /** @internal Throws if the range can no longer be used. */
  checkUsable(call: string): void {
    if (this.bases.every(({ length }, k) => length === this.baseLengths[k])) return;
    throw new ImpulseError(
      'length-mismatch',
      call,
      'a view was made before its vector was resized; make the view again.',
    );
  }

  /** @internal */
  emit(out: Emitter): string {
    return out.text(this.load);
  }

  /** @internal The `reach` of a view that keeps its bases' indices. */
  protected alongside(first: number, end: number): Reach[] {
    return this.bases.map((base) => [base, first, end]);
  }

  /** @internal */
  protected abstract loader(): Part;

  /** @internal */
  protected abstract storer(owned: boolean): Part;

  /** @internal */
  protected quadLoader(): Part {
    return fn('load_quad')`(quad: u32) -> ${quadOf(this.type)} {
      return ${makeQuad(this.type, (k) => code`${this.load}(${indexInQuad('quad', k)})`)};
    }`;
  }

  /** @internal */
  protected quadStorer(): Part {
    return fn('store_quad')`(quad: u32, values: ${quadOf(this.type)}) {
      ${QUAD.map((k) => code`${this.storeOwned}(${indexInQuad('quad', k)}, values[${k}]);`)}
    }`;
  }

  /** Each function is one object, so that a kernel generates it once however many views share this range. */
  private accessor(name: string, generate: () => Part): Source {
    let source = (this.accessors ??= new Map<string, Source>()).get(name);
    if (!source) this.accessors.set(name, (source = chained(() => [name, this], generate)));
    return source;
  }
}

function asCall(length: Source): Source {
  const callee = fn('length')`() -> u32 { return ${length}; }`;
  return code`${chained(
    () => [callee],
    () => callee,
  )}()`;
}

/** @internal The true length, as a `u32` expression. */
export const sizeOf = ({ length, deviceLength }: Extent): Source => deviceLength ?? uint('length', length);

/** @internal */
export function checkRange(
  call: string,
  name: string,
  value: unknown,
  access: '' | 'read' | 'write' | 'read write' = '',
): Range {
  if (!(value instanceof Range)) {
    const problem = `${name} is ${show(value)}; pass a range, such as gpu.vector(type, data).`;
    throw new ImpulseError('invalid-argument', call, problem);
  }
  const range = value as Range;
  if (access.includes('read') && !range.readable) {
    throw new ImpulseError('type-mismatch', call, `${name} is write-only; pass a range that can be read.`);
  }
  if (access.includes('write') && !range.writable) {
    throw new ImpulseError(
      'type-mismatch',
      call,
      `${name} is read-only; pass a vector or a writable view of one.`,
    );
  }
  return range;
}

/** @internal */
export function checkElements(call: string, name: string, range: Range, expected: ElementType): void {
  if (range.type === expected) return;
  const problem = `${name} holds ${range.type.name}, but ${expected.name} is needed; use that type, or convert with map or mapOutput.`;
  throw new ImpulseError('type-mismatch', call, problem);
}
