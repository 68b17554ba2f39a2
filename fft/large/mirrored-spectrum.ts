/**
 * The spectrum of a real axis that is split, n = a·b. The phases make bin k1 + a·k2 for k1 up to a/2 and every k2,
 * while the array has the bins up to n/2. So the upper half of k2 stands for its mirror image, conjugated. In columns
 * k1 = 0 and k1 = a/2 that image is in the lower half already, all but bin n/2.
 */
import { Computed } from '../../iterators/computed.js';
import { Mapped } from '../../iterators/mapped.js';
import type { HostArray } from '../../primitives/streaming/host-array.js';
import { packedStrides, type StridedCopy } from '../../primitives/streaming/strided-copy.js';
import type { Range } from '../../src/ranges/range.js';
import { code, fn } from '../../src/codegen/code.js';
import type { Source } from '../../src/codegen/source.js';
import type { Arithmetic } from '../math/arithmetic.js';
import type { Block } from './blocks.js';
import { BlockCoordinates } from './coordinates.js';
import type { PhaseLayout } from './phases.js';

/** Positions `from` up to `to` along an axis, of which position p lies `origin + p * stride` into the array. */
interface Interval {
  readonly from: number;
  readonly to: number;
  readonly origin: number;
  readonly stride: number;
}

export class MirroredSpectrum {
  private readonly a: number;
  private readonly b: number;
  /** The axes of k2 and k1. Before them are the batch and the other axes of the transform. */
  private readonly high: number;
  private readonly low: number;
  private readonly at: BlockCoordinates;

  constructor(
    private readonly layout: PhaseLayout,
    private readonly block: Block,
  ) {
    this.low = layout.shape.length - 1;
    this.high = this.low - 1;
    this.a = layout.strides[this.high];
    this.b = layout.shape[this.high];
    this.at = new BlockCoordinates(block.shape, block.start);
  }

  /** Where the block's elements lie in the array. When they are written, each bin is written once. */
  copies(array: HostArray, isWritten: boolean): StridedCopy[] {
    const { a, b, high } = this;
    const { shape, strides } = this.layout;
    const plain = (axis: number, to = shape[axis]): Interval[] => [
      { from: 0, to, origin: 0, stride: strides[axis] },
    ];
    const negated = (axis: number): Interval[] => [
      ...plain(axis, 1),
      { from: 1, to: shape[axis], origin: shape[axis] * strides[axis], stride: -strides[axis] },
    ];
    const leading = [...shape.keys()].slice(0, high);
    const mirrored = (rowsTo: number, from: number, to: number): StridedCopy[] =>
      this.combined(array, [
        ...leading.map((axis) => (axis === 0 ? plain(axis) : negated(axis))),
        [{ from: Math.ceil(b / 2), to: rowsTo, origin: a * b, stride: -a }],
        [{ from, to, origin: 0, stride: -1 }],
      ]);
    return [
      ...this.combined(
        array,
        shape.map((size, axis) => plain(axis, axis === high ? Math.ceil(b / 2) : size)),
      ),
      ...(isWritten
        ? [...mirrored(b, 1, Math.ceil(a / 2)), ...mirrored(Math.floor(b / 2) + 1, 0, 1)]
        : mirrored(b, 0, a)),
    ];
  }

  /** The array's index of element `i`. */
  index(): Source {
    const { at, high, low, a, b } = this;
    const { shape, strides } = this.layout;
    const others = at.index(strides.slice(0, high), (axis) =>
      axis === 0
        ? at.along(axis)
        : `select(${at.within(axis)}, (${shape[axis]}u - ${at.within(axis)}) % ${shape[axis]}u, ${this.isUpper})`,
    );
    const bin = code`(${at.along(low)} + ${a}u * ${at.within(high)})`;
    return code`${others} + select(${bin}, ${a * b}u - ${bin}, ${this.isUpper})`;
  }

  /** Views the array's bins as the phase's bins, by conjugating the mirrored half. */
  conjugated(range: Range, math: Arithmetic): Range {
    const mirror = fn('mirror_bin')`(z: ${math.complex}, i: u32) -> ${math.complex} {
      return ${math.make('z.x', math.negateIf('z.y', this.isUpper))};
    }`;
    return new Mapped(range, math.complex, { read: mirror, write: mirror, indexed: true });
  }

  /** Drops stores to a bin that another element also produces, so that a callback sees each bin once. */
  withoutRepeats(range: Range): Range {
    const { at, high, low, a, b } = this;
    const store = code`
      let column = ${at.along(low)};
      let is_repeat = select(2u * column == ${a}u, 2u * ${at.within(high)} != ${b}u, column == 0u);
      if (!(${this.isUpper} & is_repeat)) { ${range.store}(i, value); }`;
    return new Computed('once', range.type, range, { store });
  }

  private get isUpper(): string {
    return `(${this.at.within(this.high)} >= ${Math.ceil(this.b / 2)}u)`;
  }

  /** A copy for each choice of one interval along every axis, cut down to the block. */
  private combined(array: HostArray, choices: readonly Interval[][]): StridedCopy[] {
    const { start, shape } = this.block;
    const slabStrides = packedStrides(shape);
    const combinations = choices.reduce<Interval[][]>(
      (all, intervals) => all.flatMap((chosen) => intervals.map((interval) => [...chosen, interval])),
      [[]],
    );
    return combinations.map((intervals) => {
      const from = intervals.map((interval, axis) => Math.max(interval.from, start[axis]));
      return {
        array,
        shape: intervals.map(({ to }, axis) =>
          Math.max(Math.min(to, start[axis] + shape[axis]) - from[axis], 0),
        ),
        host: {
          offset: intervals.reduce((sum, { origin, stride }, axis) => sum + origin + from[axis] * stride, 0),
          strides: intervals.map(({ stride }) => stride),
        },
        slab: {
          offset: from.reduce((sum, first, axis) => sum + (first - start[axis]) * slabStrides[axis], 0),
          strides: slabStrides,
        },
      };
    });
  }
}
