import { checkKnownLength } from '../../primitives/arguments/axis.js';
import { hullOf } from '../../iterators/as-strided.js';
import { Reindexed } from '../../iterators/reindexed.js';
import { Prefix } from '../../iterators/slice.js';
import { checkInteger, checkOptions } from '../../src/core/arguments.js';
import { ImpulseError, show } from '../../src/core/errors.js';
import { gcd, product } from '../../src/core/math.js';
import { reorder, stepThrough } from '../../src/ranges/footprint.js';
import type { Range } from '../../src/ranges/range.js';
import { code, list } from '../../src/codegen/code.js';
import { uint } from '../../src/codegen/parameter.js';

/**
 * Where the elements of a batch lie, counted in elements of the range. As in cuFFT, element (x, y) of transform b is at
 * `offset + b * distance + (x * embed[1] + y) * stride`.
 */
export interface FftLayout {
  /** Between neighbours along the last axis. The default is 1. */
  stride?: number;
  /** Between the starts of consecutive transforms. By default each follows the last. */
  distance?: number;
  /** The shape of the larger array that the data is a corner of. */
  embed?: readonly number[];
  /** Of the first element. The default is 0. */
  offset?: number;
}

interface Dimension {
  readonly size: number;
  readonly stride: number;
}

/** @internal The layout of a plan's input or output. It turns a range into a view in logical order. */
export class CheckedLayout {
  readonly length: number;
  private readonly offset: number;
  /** Slowest first, with those that run on from one another merged. */
  private readonly dimensions: Dimension[] = [];
  /** The batch, then each axis. */
  private readonly unmerged: readonly Dimension[];
  private readonly reach: number;

  constructor(
    call: string,
    private readonly operand: string,
    private readonly batch: number,
    private readonly shape: readonly number[],
    private readonly layout?: FftLayout,
  ) {
    if (layout !== undefined) checkOptions(call, layout, ['stride', 'distance', 'embed', 'offset']);
    const { embed = shape, distance, offset = 0, stride = 1 } = layout ?? {};
    if (!Array.isArray(embed) || embed.length !== shape.length) {
      throw new ImpulseError(
        'invalid-argument',
        call,
        `${operand}.embed is ${show(embed)}; pass ${shape.length} sizes, one for each axis.`,
      );
    }
    const sizes = shape.map((size, axis) =>
      checkInteger(call, `${operand}.embed[${axis}]`, embed[axis], size),
    );
    checkInteger(call, `${operand}.stride`, stride);
    const all = [
      {
        size: batch,
        stride:
          distance === undefined
            ? stride * product(sizes)
            : checkInteger(call, `${operand}.distance`, distance),
      },
      ...shape.map((size, axis) => ({ size, stride: stride * product(sizes.slice(axis + 1)) })),
    ];
    this.unmerged = all;
    for (const next of all.filter(({ size }) => size !== 1)) {
      const merges = this.dimensions.at(-1)?.stride === next.size * next.stride;
      this.dimensions.push({
        size: next.size * (merges ? (this.dimensions.pop()?.size ?? 1) : 1),
        stride: next.stride,
      });
    }
    this.offset = checkInteger(call, `${operand}.offset`, offset);
    this.length = checkInteger(call, `the number of ${operand} elements`, batch * product(shape));
    this.reach =
      this.length === 0
        ? 0
        : checkInteger(call, `the reach of the ${operand} layout`, offset + spanOf(this.dimensions));
    if (operand === 'output' && this.length > 0 && repeatsItself(this.dimensions)) {
      const problem =
        'the output layout puts two results in one place; raise output.distance or output.stride.';
      throw new ImpulseError('overlap', call, problem);
    }
  }

  hasShapeOf({ batch, shape }: CheckedLayout): boolean {
    return batch === this.batch && shape.every((size, axis) => size === this.shape[axis]);
  }

  /**
   * Whether each row of `range` starts at the very byte of the same row of `otherRange`, and runs into no other row:
   * FFTW's padded layout for real transforms in place.
   */
  sharesRows(range: Range, other: CheckedLayout, otherRange: Range): boolean {
    const [here, there] = [range.contiguous(), otherRange.contiguous()];
    if (!here || here.storage !== there?.storage) return false;
    const [own, others] = [this.inBytes(range.type.bytes), other.inBytes(otherRange.type.bytes)];
    const row = { size: Math.max(spanOf(own.slice(-2)), spanOf(others.slice(-2))), stride: 1 };
    const rows = own.slice(0, -2);
    return (
      here.offset + this.offset * range.type.bytes === there.offset + other.offset * otherRange.type.bytes &&
      rows.every(
        ({ size, stride }, k) => size === others[k].size && (size === 1 || stride === others[k].stride),
      ) &&
      nests([...rows, row])
    );
  }

  /** The dimensions, and last the bytes of an element. */
  private inBytes(bytes: number): Dimension[] {
    return [
      ...this.unmerged.map(({ size, stride }) => ({ size, stride: stride * bytes })),
      { size: bytes, stride: 1 },
    ];
  }

  /** Without a layout the range must fit exactly. With one, it need only be long enough. `name` is the caller's for it. */
  view(call: string, range: Range, name = this.operand): Range {
    const { operand, layout, length, offset, dimensions, reach } = this;
    checkKnownLength(call, name, range);
    if (layout ? range.length < reach : range.length !== length) {
      const needs = layout ? `the ${operand} layout reaches ${reach}` : `the transform needs ${length}`;
      throw new ImpulseError(
        'length-mismatch',
        call,
        `${name} has ${range.length} elements but ${needs}; resize or slice it.`,
      );
    }
    const isPacked = offset === 0 && dimensions.length <= 1 && (dimensions.at(0)?.stride ?? 1) === 1;
    if (isPacked || length === 0) return new Prefix(range, { length });

    const terms = dimensions.map(({ size, stride }, k) => {
      const below = product(dimensions.slice(k + 1).map((dimension) => dimension.size));
      return code`i${below > 1 && ` / ${below}u`}${k > 0 && ` % ${size}u`} * ${uint('stride', stride)}`;
    });
    const step = dimensions.reduce((common, { stride }) => gcd(common, stride), 0) || 1;
    const places = (reach - offset - 1) / step + 1;
    return new Reindexed(
      range,
      { length },
      {
        name: 'laid_out',
        index: list([uint('offset', offset), ...terms], ' + '),
        spans: (first, end) => [hullOf(dimensions, offset, first, end)],
        footprint: (base) => reorder(stepThrough(base, offset, step, places), JSON.stringify(dimensions)),
      },
    );
  }
}

const spanOf = (dimensions: readonly Dimension[]): number =>
  dimensions.reduce((span, { size, stride }) => span + (size - 1) * stride, 1);

/** Whether each dimension steps clear over all the finer ones. */
function nests(dimensions: readonly Dimension[]): boolean {
  const sorted = dimensions.filter(({ size }) => size > 1).sort((a, b) => a.stride - b.stride);
  return sorted.every(({ stride }, k) => stride >= spanOf(sorted.slice(0, k)));
}

function repeatsItself(dimensions: readonly Dimension[]): boolean {
  if (nests(dimensions)) return false;
  // Dimensions that interleave may still miss each other, so look at every place.
  const seen = new Uint8Array(Math.ceil(spanOf(dimensions) / 8));
  const visit = (level: number, place: number): boolean => {
    if (level === dimensions.length) {
      const before = seen[place >>> 3];
      return (seen[place >>> 3] |= 1 << (place & 7)) === before;
    }
    for (let k = 0; k < dimensions[level].size; k++)
      if (visit(level + 1, place + k * dimensions[level].stride)) return true;
    return false;
  };
  return visit(0, 0);
}
