/** Plans a transform axis by axis. An axis is padded just before it is transformed, so lines of zeros never are. */
import { linesAlong } from '../../primitives/kernels/lines.js';
import { product } from '../../src/core/math.js';
import type { Range } from '../../src/ranges/range.js';
import { code } from '../../src/codegen/code.js';
import type { Part } from '../../src/codegen/source.js';
import type { FftKind, Problem } from '../math/kinds.js';
import type { Arithmetic } from '../math/arithmetic.js';
import { solveBlock } from '../solvers/mixed-radix.js';
import {
  conjugated,
  cropped,
  type Lines,
  padded,
  readAlong,
  IDENTITY,
  writeAlong,
} from '../views/along-axis.js';
import type { AxisPlan, SolutionWith } from './row-column.js';
import { binCount, type Planner } from '../solvers/problem.js';

/** One axis's transform. */
export interface AxisTransform {
  readonly kind: FftKind;
  readonly axis: number;
  /** On the real side, for real transforms. */
  readonly length: number;
  /** How many results to keep, from `start` on. The default is all. */
  readonly keep?: number;
  readonly start?: number;
  /** For `'c2c'`. */
  readonly backward?: boolean;
  /** For DCTs and DSTs: weigh the ends so that the transform is orthogonal. */
  readonly orthogonal?: boolean;
}

/** Collects the plans of the axes in order, and follows the shape of the data as they change it. */
export class AxisPlanner<Extra = void> {
  readonly plans: AxisPlan<Extra>[] = [];

  constructor(
    private readonly planner: Planner,
    private readonly math: Arithmetic,
    public shape: readonly number[],
  ) {}

  problemOf({ kind, axis, length }: AxisTransform): Problem {
    const { outer, inner } = linesAlong(this.shape, axis);
    return {
      kind,
      length,
      outer: inner > 0 ? outer : 0,
      inner: Math.max(inner, 1),
      precision: this.math.precision,
    };
  }

  /** Neighbouring complex axes that fit workgroup memory together share a pass. */
  addAll(transforms: readonly AxisTransform[]): void {
    for (let k = 0; k < transforms.length;) {
      let end = k;
      while (
        end < transforms.length &&
        this.isPlain(transforms[end]) &&
        transforms[end].axis === transforms[k].axis - (end - k)
      )
        end++;
      while (end - k > 1 && !this.addBlock(transforms.slice(k, end))) end--;
      if (end - k <= 1) this.add(transforms[k], this.planner.solve(this.problemOf(transforms[k])));
      k = Math.max(end, k + 1);
    }
  }

  /** Adds the solution for one axis, wrapped in that axis's padding and cropping. */
  add(transform: AxisTransform, solution: SolutionWith<Extra>): void {
    const { math, planner } = this;
    const { kind, axis, length, start } = transform;
    const lines = this.problemOf(transform);
    const [given, taken] = [this.shape[axis], kind === 'c2r' ? binCount(length) : length];
    const made = kind === 'r2c' ? binCount(length) : length;
    const keep = transform.keep ?? made;
    const directed = (range: Range): Range => (transform.backward ? conjugated(range, math) : range);
    this.shape = this.shape.with(axis, keep);
    this.plans.push({
      node: solution,
      type: kind.endsWith('2c') ? math.complex : math.real,
      shape: this.shape,
      inPlace: keep === given && kind !== 'r2c' && kind !== 'c2r',
      run(execution, input, output, extra) {
        const [from, to] = [
          directed(padded(lines, input, taken, given)),
          directed(cropped(lines, output, made, keep, start)),
        ];
        const ranges = transform.orthogonal
          ? orthogonalized(transform, lines, math, from, to)
          : ([from, to] as const);
        const run = planner.forAnyLayout(lines, (...args) => {
          solution.run(...args, extra);
        });
        run(execution, ...ranges);
      },
    });
  }

  private isPlain(transform: AxisTransform): boolean {
    const { kind, axis, length, keep = length } = transform;
    return (
      kind === 'c2c' &&
      length > 1 &&
      length === keep &&
      length === this.shape[axis] &&
      !this.planner.isClaimed(this.problemOf(transform))
    );
  }

  /** `transforms` go from the innermost axis outwards. */
  private addBlock(transforms: readonly AxisTransform[]): boolean {
    const lengths = transforms.map(({ length }) => length);
    const [innermost, outermost] = [
      this.problemOf(transforms[0]),
      this.problemOf(transforms[transforms.length - 1]),
    ];
    const block = solveBlock(
      { ...innermost, outer: outermost.outer, length: product(lengths) },
      this.planner,
      lengths,
    );
    if (block) this.add(transforms[0], block);
    return block !== undefined;
  }
}

/** Weighs the ends of the input by √2 and those of the output by √½, as SciPy does to make a DCT or DST orthogonal. */
function orthogonalized(
  { kind, length }: AxisTransform,
  lines: Lines,
  math: Arithmetic,
  input: Range,
  output: Range,
): [Range, Range] {
  const [first, last] = ['k == 0u', `k == ${length - 1}u`];
  const ends: Partial<Record<FftKind, [string?, string?]>> = {
    dct1: [`(${first}) | (${last})`, `(${first}) | (${last})`],
    dct2: [undefined, first],
    dct3: [first],
    dst2: [undefined, last],
    dst3: [last],
  };
  const [before, after] = ends[kind] ?? [];
  const weighed = (value: Part, where: string, weight: number): Part =>
    math.onReals('multiplies', value, code`select(${math.number(1)}, ${math.number(weight)}, ${where})`);
  const view = { name: 'weigh_ends', length, maps: [IDENTITY] };
  return [
    before
      ? readAlong(lines, input, view, (at) => code`return ${weighed(at('k'), before, Math.SQRT2)};`)
      : input,
    after
      ? writeAlong(lines, output, view, (store) => store('k', weighed('value', after, Math.SQRT1_2)))
      : output,
  ];
}

/**
 * The one-axis transforms that make up a transform over `axes`, of which the last is the halved one of a real transform. Complex axes go
 * innermost first. `keep` is the shape of the output.
 */
export function axisTransformsOf(
  kind: FftKind,
  axes: readonly number[],
  lengths: readonly number[],
  keep: readonly number[],
  extras: Partial<AxisTransform> = {},
): AxisTransform[] {
  const along = (kind: FftKind, axis: number): AxisTransform => ({
    ...extras,
    kind,
    axis,
    length: lengths[axis],
    keep: keep[axis],
  });
  const innermostFirst = (some: readonly number[]): number[] => some.toSorted((a, b) => b - a);
  if (kind !== 'r2c' && kind !== 'c2r') return innermostFirst(axes).map((axis) => along(kind, axis));
  const others = innermostFirst(axes.slice(0, -1)).map((axis) => ({
    ...along('c2c', axis),
    backward: kind === 'c2r',
  }));
  const halved = along(kind, axes[axes.length - 1]);
  return kind === 'r2c' ? [halved, ...others] : [...others, halved];
}
