/**
 * A transform as one or two stages, each of which works along some axes and can be cut freely along the others.
 *
 * Two stages meet at one axis, of length n = a·b. The first transforms the axes after it, and the a elements that lie
 * b apart. It multiplies result k of column j by ω_n^(k·j), and leaves it at j·a + k. The second transforms the axes
 * before it, and the b elements that now lie a apart, which leaves natural order. With a = 1 the axis is not split.
 * The DFT's matrix is symmetric, so the same stages in reverse, with their sides exchanged, are also a DFT.
 */
import { packedStrides } from '../../primitives/streaming/pieces.js';
import { product } from '../../src/core/math.js';
import { binCount } from '../solvers/problem.js';

/** The transforms that can be larger than a device. */
export type LargeFftKind = 'c2c' | 'r2c' | 'c2r';

/** @internal */
export interface Problem {
  readonly kind: LargeFftKind;
  readonly batch: number;
  /** The real side's. */
  readonly shape: readonly number[];
}

/** @internal Where two stages meet: the axis, and its factor `a`. */
export interface Split {
  readonly axis: number;
  readonly factor: number;
}

/** @internal How one side of a stage lies in a host array. */
export interface Side {
  readonly shape: readonly number[];
  readonly strides: readonly number[];
  /** Whether it is the caller's data, rather than what passes between the stages. */
  readonly isOuter: boolean;
  /** Set if this axis and the next are the two factors of a length, which are then twiddled and transposed. */
  readonly twiddle?: { readonly axis: number; readonly period: number };
  /** Set if the last two axes are the factors of this real length, so that the array has only half of the bins. */
  readonly foldedLength?: number;
}

/** @internal */
export interface Stage {
  readonly kind: LargeFftKind;
  /** The real side's. It starts with the batch. */
  readonly shape: readonly number[];
  readonly axes: readonly number[];
  readonly source: Side;
  readonly target: Side;
}

const halved = (shape: readonly number[]): number[] => shape.with(-1, binCount(shape[shape.length - 1]));

const packed = (shape: readonly number[], isOuter: boolean): Side => ({
  shape,
  strides: packedStrides(shape),
  isOuter,
});

/** @internal The items with those at `axis` and after it exchanged. */
export const swapped = <T>(items: readonly T[], axis: number): T[] =>
  items.toSpliced(axis, 2, items[axis + 1], items[axis]);

/** @internal The shapes of the input and the output, batch first. */
export function outerShapes({ kind, batch, shape }: Problem): [number[], number[]] {
  const whole = [batch, ...shape];
  return [kind === 'c2r' ? halved(whole) : whole, kind === 'r2c' ? halved(whole) : whole];
}

/** @internal One stage without a `split`, and otherwise two. A transform to reals always runs them in reverse. */
export function stagesOf(problem: Problem, split?: Split, inReverse = problem.kind === 'c2r'): Stage[] {
  const forward = { ...problem, kind: problem.kind === 'c2c' ? 'c2c' : 'r2c' } as const;
  const stages = split ? twoStages(forward, split) : [oneStage(forward)];
  return inReverse ? stages.toReversed().map(turnedRound) : stages;
}

function oneStage(problem: Problem): Stage {
  const [shape, spectrum] = outerShapes(problem);
  const axes = [...shape.keys()].slice(1);
  return { kind: problem.kind, shape, axes, source: packed(shape, true), target: packed(spectrum, true) };
}

function twoStages(problem: Problem, { axis, factor }: Split): Stage[] {
  const { kind, batch } = problem;
  const length = problem.shape[axis];
  const at = axis + 1;
  const shape = [batch, ...problem.shape.toSpliced(axis, 1, factor, length / factor)];
  const isFolded = kind === 'r2c' && axis === problem.shape.length - 1;
  const made = isFolded ? shape.with(at, binCount(factor)) : kind === 'r2c' ? halved(shape) : shape;
  const between = packed(swapped(made, at), false);
  const twiddle = factor > 1 ? { axis: at, period: length } : undefined;
  const all = [...shape.keys()];
  const first: Stage = {
    kind,
    shape,
    axes: [at, ...all.slice(at + 2)],
    source: packed(shape, true),
    target: { shape: made, strides: swapped(between.strides, at), isOuter: false, twiddle },
  };
  const rows = packedStrides(outerShapes(problem)[1]).slice(0, -1);
  const target = isFolded
    ? { ...between, strides: [...rows, factor, 1], isOuter: true, foldedLength: length }
    : { ...between, isOuter: true };
  return [first, { kind: 'c2c', shape: between.shape, axes: all.slice(1, at + 1), source: between, target }];
}

const turnedRound = (stage: Stage): Stage => ({
  ...stage,
  kind: stage.kind === 'c2c' ? 'c2c' : 'c2r',
  source: stage.target,
  target: stage.source,
});

/** @internal Elements that pass from the first stage to the second. */
export const lengthBetween = (first: Stage): number => product(first.target.shape);

/** @internal The ways to write `length` as `factor` times another, neither being 1. */
function factorsOf(length: number): number[] {
  const factors = new Set<number>();
  for (let factor = 2; factor * factor <= length; factor++)
    if (length % factor === 0) factors.add(factor).add(length / factor);
  return [...factors];
}

/** @internal The splits that cut an axis, those whose stages have the most nearly equal lines first. */
export function balancedSplits(shape: readonly number[]): Split[] {
  const longestLine = ({ axis, factor }: Split): number => {
    const first = factor * product(shape.slice(axis + 1));
    return Math.max(first, product(shape) / first);
  };
  return shape
    .flatMap((length, axis) => factorsOf(length).map((factor) => ({ axis, factor })))
    .sort((a, b) => longestLine(a) - longestLine(b));
}
