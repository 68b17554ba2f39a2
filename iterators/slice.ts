import { checkInteger } from '../src/arguments.js';
import { ImpulseError } from '../src/errors.js';
import { type Footprint, stepThrough } from '../src/ranges/footprint.js';
import { checkRange, type Extent, quadOf, Range, sizeOf } from '../src/ranges/range.js';
import type { Storage } from '../src/runtime/storage.js';
import { Scalar } from '../src/scalar.js';
import type { ElementType } from '../src/types/element-type.js';
import { type U32, u32 } from '../src/types/scalars.js';
import { code, fn } from '../src/wgsl/code.js';
import { type Parameter, uint } from '../src/wgsl/parameter.js';
import type { Access, Part } from '../src/wgsl/source.js';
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

  bits(): Range {
    return new Prefix(this.base.bits(), this);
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
      footprint: (whole) => stepThrough(whole, start, 1, extent.length),
    });
  }

  override bits(): Range {
    return new Slice(this.base.bits(), this, this.start);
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

/** Elements `start` up to, but not including, `end`. */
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
  return new Slice(range, { length: stop - start, deviceLength: remaining }, start) as never;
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
    return new Prefix(range, {
      length: count,
      deviceLength: deviceLength && code`min(${deviceLength}, ${uint('count', count)})`,
    }) as never;
  }
  if (count.type !== u32) {
    throw new ImpulseError(
      'type-mismatch',
      'take',
      `count is a Scalar of ${count.type.name}; pass a Scalar of u32.`,
    );
  }
  return new Prefix(range, { length, deviceLength: code`min(${count}, ${sizeOf(range)})` }) as never;
}
