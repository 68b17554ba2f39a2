/**
 * The geometry of a mixed-radix FFT, by decimation in time.
 *
 * Each stage merges `radix` transforms of length `span` into one. A pass is the stages that run between two trips
 * through global memory. It works on lines: the groups of elements that those stages mix with one another. The first
 * pass puts its results in digit-reversed order, so that every later one runs in place, and one work area is enough.
 */
import { product, times } from '../../src/core/math.js';
import type { Part, Source } from '../../src/codegen/source.js';
import type { Arithmetic } from '../math/arithmetic.js';
import { type Roots, TwiddleTable } from '../math/twiddle-table.js';

/**
 * - `'complex'`: a plain DFT.
 * - `'packed-real'`: each element is two consecutive reals, and the last stage separates their spectra into the
 *   `length + 1` bins of the real transform.
 * - `'real'`: imaginary parts are zero, so the first pass keeps only half of each line's spectrum. Bins whose remainder
 *   by that line length is in the upper half are never made; their mirror images are.
 */
export type SamplePacking = 'complex' | 'packed-real' | 'real';

/** Transforms along the middle axis of an array of any number × `length` × `inner`. */
export interface Axis {
  readonly length: number;
  readonly inner: number;
}

/**
 * How a pass or a stage runs. Given a function, `fn(value, index) -> value`, it runs forward, applies the function to
 * each result, and runs transposed.
 */
export type PassMode = 'forward' | 'transposed' | Source;

/**
 * - `'products'`: loads cost more than arithmetic, so only some powers are tabulated, and each other is the product of two.
 * - `'table'`: every power is tabulated.
 * - `'roots'`: as `'products'`, but even those come from two tables of about the square root of the length.
 * - `'polynomial'`: as `'products'`, but those are computed, in f32, and nothing is loaded.
 */
export const TWIDDLE_SOURCES = ['products', 'table', 'roots', 'polynomial'] as const;

/** How a pass spreads its tile over the banks of workgroup memory: by mixing index bits, by leaving gaps, or not at all. */
export const TILE_LAYOUTS = ['swizzled', 'padded', 'plain'] as const;

/** How one pass runs. With a single radix it needs no workgroup memory and no barrier, which is the serial shape. */
export interface PassShape {
  /** A radix of 1 only moves data, so that global accesses stay coalesced when lines are tiny. */
  readonly radices: readonly number[];
  /** If the line is a block of several axes: their lengths, innermost first. The radices go axis by axis. */
  readonly axisLengths?: readonly number[];
  readonly linesPerGroup: number;
  readonly workgroupSize: number;
  /** Set if the single radix runs as loops over a matrix with this many rows. */
  readonly rows?: number;
  /** The default is `'products'`. */
  readonly twiddles?: (typeof TWIDDLE_SOURCES)[number];
  /** By default, whichever has the fewest bank conflicts. */
  readonly tile?: (typeof TILE_LAYOUTS)[number];
}

export interface Stage {
  readonly radix: number;
  /** The product of the pass's earlier radices. */
  readonly span: number;
  /** The product of the lengths of the axes before its own. */
  readonly axisStride: number;
  readonly isFirst: boolean;
  readonly isLast: boolean;
  /** Twiddles, unless all are 1. */
  readonly roots?: Roots;
  readonly powerStep: number;
  /** For a rolled butterfly, `roots` has each row's first twiddle, and this has the others' ratios to it. */
  readonly rowRoots?: Roots;
  /** Set if it separates packed reals. It then works on mirror-image pairs of butterflies. */
  readonly separationRoots?: Roots;
}

/** Powers of a twiddle are tabulated up to this, and then at its multiples. */
export const powerStepOf = (radix: number, { rows, twiddles }: PassShape): number =>
  rows ?? (radix < 8 || twiddles === 'table' ? radix : radix < 24 ? 4 : 6);

export class Pass implements Source {
  readonly isFirst: boolean;
  readonly isLast: boolean;
  readonly lineLength: number;
  /** The product of the earlier passes' radices. */
  readonly span: number;
  readonly laterRadices: readonly number[];
  /** The first pass's line length, and how many of each line's results it keeps. */
  readonly firstLength: number;
  readonly kept: number;
  /** Whether lines are taken in mirror-image pairs. */
  readonly paired: boolean;
  readonly stages: readonly Stage[];
  readonly twiddles: TwiddleTable;
  readonly shape: PassShape;
  private readonly key: string;

  constructor(
    readonly math: Arithmetic,
    readonly axis: Axis,
    readonly packing: SamplePacking,
    shapes: readonly PassShape[],
    index: number,
    /** How many elements fit in workgroup memory. */
    readonly capacity: number,
  ) {
    const radicesOf = (some: readonly PassShape[]): number[] => some.flatMap(({ radices }) => radices);
    this.shape = shapes[index];
    this.isFirst = index === 0;
    this.isLast = index === shapes.length - 1;
    this.lineLength = product(this.shape.radices);
    this.span = product(radicesOf(shapes.slice(0, index)));
    this.laterRadices = radicesOf(shapes.slice(index + 1));
    this.firstLength = product(shapes[0].radices);
    this.kept = packing === 'real' && shapes.length > 1 ? (this.firstLength + 1) / 2 : this.firstLength;
    this.paired = packing === 'packed-real' && this.isLast && !this.isFirst;
    this.stages = this.shape.radices.map((_, k) => this.stage(k));
    this.twiddles = new TwiddleTable(
      math,
      this.stages.flatMap(({ roots, rowRoots, separationRoots: separationRoots }) =>
        [roots ?? [], rowRoots ?? [], separationRoots ?? []].flat(),
      ),
    );
    this.key = JSON.stringify([axis.length, axis.inner, packing, shapes, index]);
  }

  /** Elements of one transform in the work area. */
  get workLength(): number {
    return this.compact(this.axis.length);
  }

  /** Elements of one transform in the pass's destination. */
  get targetLength(): number {
    return this.isLast ? this.axis.length + Number(this.packing === 'packed-real') : this.workLength;
  }

  /** Lines, or pairs of lines, in one transform. */
  get linesPerTransform(): number {
    if (this.paired) return Math.floor(this.span / 2) + 1;
    return (this.isFirst ? this.axis.length : this.workLength) / this.lineLength;
  }

  /** Lines, or pairs of lines, for one workgroup. In workgroup memory, each of a pair takes a slot of its own. */
  get unitsPerGroup(): number {
    return this.shape.linesPerGroup / (this.paired && this.stages.length > 1 ? 2 : 1);
  }

  /** The distances between a line's elements in the source and in the destination. */
  get strides(): { source: number; destination: number } {
    const { length, inner } = this.axis;
    const inWork = this.isFirst ? 1 : this.compact(this.span);
    return {
      source: inner * (this.isFirst ? length / this.lineLength : inWork),
      destination: inner * (this.isLast ? this.span : inWork),
    };
  }

  /** Whether consecutive lines are side by side in the source. If not, a line's own elements are. */
  get interleaved(): boolean {
    return this.strides.source > 1;
  }

  /**
   * A workgroup's butterflies in a stage: `perLine` for each of `slots`. Neighbouring invocations take whatever lies side
   * by side in the global memory that the stage touches.
   */
  itemsOf({ separationRoots: separationRoots, span, radix, isLast }: Stage): {
    slots: number;
    perLine: number;
    acrossLines: boolean;
  } {
    return {
      slots: separationRoots ? this.unitsPerGroup : this.shape.linesPerGroup,
      perLine: separationRoots && !this.paired ? Math.floor(span / 2) + 1 : this.lineLength / radix,
      acrossLines: isLast ? this.strides.destination > 1 : this.interleaved,
    };
  }

  /** How many of `count` consecutive results of the first pass are kept. */
  compact(count: number): number {
    return (count / this.firstLength) * this.kept;
  }

  parts(): readonly Part[] {
    return [this.math, this.key];
  }

  emit(): string {
    return `radices ${this.shape.radices.join(' x ')} of a transform of ${this.axis.length}`;
  }

  private stage(k: number): Stage {
    const { radices, rows, twiddles } = this.shape;
    const radix = radices[k];
    const span = product(radices.slice(0, k));
    const isLast = k === radices.length - 1;
    const separates = isLast && this.isLast && this.packing === 'packed-real';
    const axisStride = (this.shape.axisLengths ?? []).reduce((stride, _, axis, lengths) => {
      const next = product(lengths.slice(0, axis));
      return next <= span ? next : stride;
    }, 1);
    const count = (this.span * span) / axisStride;
    const powerStep = powerStepOf(radix, this.shape);
    const source = { split: twiddles === 'roots', computed: twiddles === 'polynomial' };
    const rootsOf = (period: number, powers: number[]): Roots | undefined =>
      count > 1 && radix > 1 ? { period, powers, count: count + Number(separates), ...source } : undefined;
    const upTo = (limit: number): number[] => times(limit, (power) => power);
    const powers = rows
      ? upTo(rows)
      : upTo(radix).filter((power) => power > 0 && (power < powerStep || power % powerStep === 0));
    return {
      radix,
      span,
      axisStride,
      powerStep,
      isFirst: k === 0,
      isLast,
      roots: rootsOf(count * radix, powers),
      rowRoots: rows ? rootsOf((count * radix) / rows, upTo(radix / rows)) : undefined,
      separationRoots: separates
        ? { period: 2 * this.axis.length, powers: [1], count: (count * radix) / (rows ?? radix), ...source }
        : undefined,
    };
  }
}
