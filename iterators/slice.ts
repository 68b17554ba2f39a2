import { checkInteger } from '../src/core/arguments.js';
import { ImpulseError } from '../src/core/errors.js';
import { type Footprint, reorder, stepThrough } from '../src/ranges/footprint.js';
import { checkView } from '../src/functors/nesting.js';
import { checkRange, type Extent, quadOf, Range, type Reach, sizeOf } from '../src/ranges/range.js';
import type { Storage } from '../src/runtime/storage.js';
import { Scalar } from '../src/ranges/scalar.js';
import type { ElementType } from '../src/types/element-type.js';
import { type U32, u32 } from '../src/types/scalars.js';
import { code, fn } from '../src/codegen/code.js';
import { type Parameter, uint } from '../src/codegen/parameter.js';
import type { Access, Part, Source } from '../src/codegen/source.js';
import { Reindexed } from './reindexed.js';

/** @internal The first elements of another range. It generates no code of its own. */
export class Prefix extends Range {
  constructor(
    private readonly base: Range,
    extent: Extent,
  ) {
    super(base.type, base.readable, base.writable, extent, [base]);
  }

  override get addressable(): boolean {
    return this.base.addressable;
  }

  parts(): readonly Part[] {
    return [this.base];
  }

  override reach(first: number, end: number): Reach[] {
    return this.alongside(first, end);
  }

  bits(): Range {
    return this.rebased((base) => base.bits());
  }

  /** The same prefix of another base, which `change` makes from this one and which has the same length. */
  rebased(change: (base: Range) => Range): Range {
    return new Prefix(change(this.base), this);
  }

  override footprints(writes: boolean): Footprint[] {
    return this.base.footprints(writes).map((base) => stepThrough(base, 0, 1, this.length));
  }

  override contiguous(): ReturnType<Range['contiguous']> {
    return this.deviceLength ? undefined : this.base.contiguous();
  }

  override atomic(access: Access, index: Part, operands: Part): Part {
    return this.base.atomic?.(access, index, operands);
  }

  protected loader(): Part {
    return this.base.load;
  }

  protected storer(owned: boolean): Part {
    return owned ? this.base.storeOwned : this.base.store;
  }

  protected override quadLoader(): Part {
    return this.base.loadQuad;
  }

  protected override quadStorer(): Part {
    return this.base.storeQuad;
  }
}

/**
 * Consecutive elements from a run-time offset on. Loads take whole quads when the offset allows. Stores go element by
 * element, since the width of a binding is fixed before the offset is known.
 */
class Slice extends Reindexed {
  constructor(
    base: Range,
    extent: Extent,
    private readonly start: number,
    private readonly offset: Parameter = uint('offset', start),
  ) {
    super(base, extent, {
      name: 'slice',
      consecutive: true,
      index: code`${offset} + i`,
      spans: (first, end) => [[start + first, start + end]],
      footprint: (whole) => stepThrough(whole, start, 1, extent.length),
    });
  }

  override rebased(change: (base: Range) => Range): Range {
    return new Slice(change(this.base), this, this.start);
  }

  override contiguous(): { storage: Storage; offset: number } | undefined {
    const whole = this.deviceLength ? undefined : this.base.contiguous();
    return whole && { storage: whole.storage, offset: whole.offset + this.start * this.type.bytes };
  }

  protected override quadLoader(): Part {
    if (!this.prefersQuads(false)) return super.quadLoader();
    return fn('load_slice_quad')`(quad: u32) -> ${quadOf(this.type)} {
      if (${this.offset} % 4u == 0u) { return ${this.base.loadQuad}(${this.offset} / 4u + quad); }
      return ${super.quadLoader()}(quad);
    }`;
  }
}

/**
 * Elements `start` up to, but not including, `end`.
 *
 * @example
 * const x = gpu.vector(u32, 4);
 * fill(slice(x, 1, 3), 9);
 * await x.read(); // => [0, 9, 9, 0]
 */
export function slice<T extends ElementType, R extends boolean, W extends boolean>(
  range: Range<T, R, W>,
  start: number,
  end?: number,
): Range<T, R, W> {
  const { length, deviceLength } = checkRange('slice', 'the range', range);
  const stop = checkInteger('slice', 'end', end ?? length, 0, length);
  checkInteger('slice', 'start', start, 0, stop);
  const first = uint('start', start);
  const remaining = deviceLength && code`(clamp(${deviceLength}, ${first}, ${uint('end', stop)}) - ${first})`;
  return checkView(
    'slice',
    new Slice(range, { length: stop - start, deviceLength: remaining }, start),
  ) as never;
}

/**
 * The first `count` elements. A `Scalar` count stays on the device, and is cut to the range's length.
 *
 * @example
 * sort(take(output, copyIf(input, output, isLoud)));
 */
export function take<T extends ElementType, R extends boolean, W extends boolean>(
  range: Range<T, R, W>,
  count: number | Scalar<U32>,
): Range<T, R, W> {
  const { length, deviceLength } = checkRange('take', 'the range', range);
  if (!(count instanceof Scalar)) {
    checkInteger('take', 'count', count, 0, length);
    return checkView(
      'take',
      new Prefix(range, {
        length: count,
        deviceLength: deviceLength && code`min(${deviceLength}, ${uint('count', count)})`,
      }),
    ) as never;
  }
  return checkView(
    'take',
    new Prefix(range, { length, deviceLength: countWithin('take', count, range) }),
  ) as never;
}

/**
 * All but the first `count` elements. A `Scalar` count stays on the device, and is cut to the range's length.
 *
 * @example
 * copyIf(more, drop(found, foundSoFar), isWanted); // appends
 */
export function drop<T extends ElementType, R extends boolean, W extends boolean>(
  range: Range<T, R, W>,
  count: number | Scalar<U32>,
): Range<T, R, W> {
  const { length } = checkRange('drop', 'the range', range);
  if (!(count instanceof Scalar)) return slice(range, checkInteger('drop', 'count', count, 0, length));
  const skipped = countWithin('drop', count, range);
  const view = new Reindexed(
    range,
    { length, deviceLength: code`(max(${sizeOf(range)}, ${count}) - ${count})` },
    { name: 'dropped', index: code`${skipped} + i`, footprint: (base) => reorder(base, count) },
  );
  return checkView('drop', view) as never;
}

function countWithin(call: string, count: Scalar, range: Range): Source {
  if (count.type === u32) return code`min(${count}, ${sizeOf(range)})`;
  const problem = `count is a Scalar of ${count.type.name}; pass a Scalar of u32.`;
  throw new ImpulseError('type-mismatch', call, problem);
}
