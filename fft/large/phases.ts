/**
 * A transform as one or two phases, each of which works along some axes and can be cut freely along the others.
 *
 * Two phases meet at one axis, of length n = a·b. The first transforms the axes after it, and the a elements that lie
 * b apart. It multiplies result k of column j by ω_n^(k·j), and leaves it at j·a + k. The second transforms the axes
 * before it, and the b elements that now lie a apart, which leaves natural order. With a = 1 the axis is not split.
 * The DFT's matrix is symmetric, so the same phases in reverse, with source and target exchanged, are also a DFT.
 */
import { packedStrides } from '../../primitives/streaming/strided-copy.js';
import { product } from '../../src/core/math.js';
import { binCount } from '../solvers/problem.js';

/** The transforms that can be larger than a device. */
export type LargeFftKind = 'c2c' | 'r2c' | 'c2r';

/** @internal */
export interface LargeProblem {
  readonly kind: LargeFftKind;
  readonly batch: number;
  /** For a real transform, this is the shape of the real data. */
  readonly shape: readonly number[];
}

/** @internal Where two phases meet: the axis, and its factor `a`. */
export interface Split {
  readonly axis: number;
  readonly factor: number;
}

/** @internal How the source or the target of a phase lies in a host array. */
export interface PhaseLayout {
  readonly shape: readonly number[];
  readonly strides: readonly number[];
  /** Whether it is the caller's data, rather than what passes between the phases. */
  readonly isCallerData: boolean;
  /** Set if this axis and the next are the two factors of a length, which are then twiddled and transposed. */
  readonly twiddle?: { readonly axis: number; readonly period: number };
  /** Set if the last two axes are the factors of this real length, so that the array has only half of the bins. */
  readonly mirroredLength?: number;
}

/** @internal */
export interface Phase {
  readonly kind: LargeFftKind;
  /** The batch, and then the shape. For a real transform, it is the shape of the real data. */
  readonly shape: readonly number[];
  readonly axes: readonly number[];
  readonly source: PhaseLayout;
  readonly target: PhaseLayout;
}

const halved = (shape: readonly number[]): number[] => shape.with(-1, binCount(shape[shape.length - 1]));

const packed = (shape: readonly number[], isCallerData: boolean): PhaseLayout => ({
  shape,
  strides: packedStrides(shape),
  isCallerData,
});

/** @internal The items with those at `axis` and after it exchanged. */
export const swapped = <T>(items: readonly T[], axis: number): T[] =>
  items.toSpliced(axis, 2, items[axis + 1], items[axis]);

/** @internal The shapes of the input and the output, batch first. */
export function callerShapes({ kind, batch, shape }: LargeProblem): [number[], number[]] {
  const whole = [batch, ...shape];
  return [kind === 'c2r' ? halved(whole) : whole, kind === 'r2c' ? halved(whole) : whole];
}

/** @internal One phase without a `split`, and otherwise two. A transform to reals always runs them in reverse. */
export function phasesOf(problem: LargeProblem, split?: Split, inReverse = problem.kind === 'c2r'): Phase[] {
  const forward = { ...problem, kind: problem.kind === 'c2c' ? 'c2c' : 'r2c' } as const;
  const phases = split ? twoPhases(forward, split) : [onePhase(forward)];
  return inReverse ? phases.toReversed().map(reversedPhase) : phases;
}

function onePhase(problem: LargeProblem): Phase {
  const [shape, spectrum] = callerShapes(problem);
  const axes = [...shape.keys()].slice(1);
  return { kind: problem.kind, shape, axes, source: packed(shape, true), target: packed(spectrum, true) };
}

function twoPhases(problem: LargeProblem, { axis, factor }: Split): Phase[] {
  const { kind, batch } = problem;
  const length = problem.shape[axis];
  const at = axis + 1;
  const shape = [batch, ...problem.shape.toSpliced(axis, 1, factor, length / factor)];
  const isMirrored = kind === 'r2c' && axis === problem.shape.length - 1;
  const made = isMirrored ? shape.with(at, binCount(factor)) : kind === 'r2c' ? halved(shape) : shape;
  const between = packed(swapped(made, at), false);
  const twiddle = factor > 1 ? { axis: at, period: length } : undefined;
  const all = [...shape.keys()];
  const first: Phase = {
    kind,
    shape,
    axes: [at, ...all.slice(at + 2)],
    source: packed(shape, true),
    target: { shape: made, strides: swapped(between.strides, at), isCallerData: false, twiddle },
  };
  const rows = packedStrides(callerShapes(problem)[1]).slice(0, -1);
  const target = isMirrored
    ? { ...between, strides: [...rows, factor, 1], isCallerData: true, mirroredLength: length }
    : { ...between, isCallerData: true };
  return [first, { kind: 'c2c', shape: between.shape, axes: all.slice(1, at + 1), source: between, target }];
}

const reversedPhase = (phase: Phase): Phase => ({
  ...phase,
  kind: phase.kind === 'c2c' ? 'c2c' : 'c2r',
  source: phase.target,
  target: phase.source,
});

/** @internal Elements that pass from the first phase to the second. */
export const lengthBetween = (first: Phase): number => product(first.target.shape);

/** @internal The ways to write `length` as `factor` times another, neither being 1. */
function factorsOf(length: number): number[] {
  const factors = new Set<number>();
  for (let factor = 2; factor * factor <= length; factor++)
    if (length % factor === 0) factors.add(factor).add(length / factor);
  return [...factors];
}

/** @internal The splits that cut an axis, those whose phases have the most nearly equal lines first. */
export function balancedSplits(shape: readonly number[]): Split[] {
  const longestLine = ({ axis, factor }: Split): number => {
    const first = factor * product(shape.slice(axis + 1));
    return Math.max(first, product(shape) / first);
  };
  return shape
    .flatMap((length, axis) => factorsOf(length).map((factor) => ({ axis, factor })))
    .sort((a, b) => longestLine(a) - longestLine(b));
}
