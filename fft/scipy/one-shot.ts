/** What SciPy's transforms share: their options, and running a plan once. */
import { checkAxes } from '../../primitives/arguments/axis.js';
import { Mapped } from '../../iterators/mapped.js';
import { checkChoice, checkInteger, checkOptions } from '../../src/core/arguments.js';
import { ImpulseError, show } from '../../src/core/errors.js';
import { Conversion } from '../../src/functors/convert.js';
import type { Range } from '../../src/ranges/range.js';
import { checkPrecision, type FftArithmetic, type FftKind } from '../math/kinds.js';
import { Arithmetic, precisionOf } from '../math/arithmetic.js';
import { binCount } from '../solvers/problem.js';
import { type OutOptions, type PrecisionOptions, produce, runtimeFor } from '../plans/result.js';
import { shapeOfRange } from '../views/shapes.js';
import { type FftDirection, type FftNorm, Transform } from '../plans/transform.js';
import { isComplex, isReal } from '../views/boundary.js';
import { CheckedLayout } from '../views/layout.js';
import { transformParts } from './complex-parts.js';

interface CommonOptions<Out, P> extends OutOptions<Out>, PrecisionOptions<P> {
  /** The shape of `x`, row-major. By default it is one line. */
  shape?: readonly number[];
  /** The default is `'backward'`. */
  norm?: FftNorm;
}

/** Options of the transforms along one axis. */
export interface FftOptions<Out = undefined, P = undefined> extends CommonOptions<Out, P> {
  /** The default is the last. */
  axis?: number;
  /** The length to which the axis is cut or padded with zeros. With Hermitian input, the length of the result. */
  n?: number;
}

/** Options of the transforms along several axes. */
export interface FftnOptions<Out = undefined, P = undefined> extends CommonOptions<Out, P> {
  /** The default is the last `s.length`, or the last two for a 2-D transform, or else all. */
  axes?: readonly number[];
  /** `n` for each of `axes`; -1 keeps a length. */
  s?: readonly number[];
}

/** What the cosine and sine transforms take besides. */
export interface TrigonometricOptions {
  /** The default is 2. */
  type?: 1 | 2 | 3 | 4;
  /** By default, only under `'ortho'`. */
  orthogonalize?: boolean;
}

/** How many axes a function transforms by default. */
export type Rank = 1 | 2 | 'all';

type AllOptions = FftOptions<Range | undefined, FftArithmetic> &
  FftnOptions<Range | undefined, FftArithmetic> &
  TrigonometricOptions;

/** @internal */
export function transformOnce(
  call: string,
  family: 'c2c' | 'r2c' | 'c2r' | 'dct' | 'dst',
  direction: FftDirection,
  rank: Rank,
  x: Range,
  options: AllOptions = {},
): Range {
  const isTrigonometric = family === 'dct' || family === 'dst';
  checkOptions(call, options, [
    'shape',
    ...(rank === 1 ? ['axis', 'n'] : ['axes', 's']),
    'norm',
    'precision',
    ...(isTrigonometric ? ['type', 'orthogonalize'] : []),
    'out',
    'on',
  ]);
  const { norm, orthogonalize, precision, out, on } = options;
  const kind = (
    isTrigonometric
      ? `${family}${checkChoice<number>(call, 'type', options.type ?? 2, [1, 2, 3, 4])}`
      : family
  ) as FftKind;
  const given = shapeOfRange(call, 'x', x, 'shape', options.shape);
  const { axes, lengths } = resolveLengths(call, kind, rank, given, options);
  const runtime = runtimeFor(call, { x }, options);
  const math = new Arithmetic(
    precision === undefined ? precisionOf(x.type, out?.type) : checkPrecision(call, precision),
  ).outer;

  // The DCT of complex numbers is that of both parts, which are then one more axis.
  const parts = isTrigonometric && isComplex(x.type) ? [2] : [];
  const taken = lengths.map((n, axis) =>
    Math.min(given[axis], kind === 'c2r' && axis === axes.at(-1) ? binCount(n) : n),
  );
  const transform = new Transform(call, runtime, {
    kind,
    shape: [...lengths, ...parts],
    axes,
    norm,
    orthogonalize,
    precision,
    inputShape: [...taken, ...parts],
    input: { embed: [...given, ...parts] },
  });
  const execute = (input: Range, output: Range): void => {
    transform.execute(call, on, input, output, { direction }, { input: 'x', output: 'out', stored: x.type });
  };
  const resultShape = transform.outputShape.slice(1, 1 + given.length);
  if (parts.length > 0) {
    return produce(call, runtime, math.complex, resultShape, out, (output) => {
      const results = new CheckedLayout(call, 'out', 1, [transform.output.length / 2]).view(call, output);
      transformParts(call, math, x, results, on, execute);
    });
  }
  const input =
    kind.startsWith('c') && isReal(x.type)
      ? new Mapped(x, math.complex, { read: new Conversion(x.type, math.complex) })
      : x;
  return produce(call, runtime, kind.endsWith('c') ? math.complex : math.real, resultShape, out, (output) => {
    execute(input, output);
  });
}

/** The axes, and the shape of the transform on its real side. */
function resolveLengths(
  call: string,
  kind: FftKind,
  rank: Rank,
  shape: readonly number[],
  options: AllOptions,
): { axes: number[]; lengths: number[] } {
  const s: unknown = rank === 1 ? (options.n === undefined ? undefined : [options.n]) : options.s;
  const axes = resolveAxes(call, rank, shape, options);
  if (axes.length === 0 && options.axes === undefined && (kind === 'r2c' || kind === 'c2r'))
    throw new ImpulseError('invalid-argument', call, 's is empty; a real transform needs at least one axis.');
  if (s !== undefined && (!Array.isArray(s) || s.length !== axes.length)) {
    throw new ImpulseError(
      'invalid-argument',
      call,
      `s must have one length for each of the ${axes.length} axes.`,
    );
  }
  const lengths = [...shape];
  axes.forEach((axis, k) => {
    const isHalved = kind === 'c2r' && k === axes.length - 1;
    const natural = isHalved ? Math.max(2 * (shape[axis] - 1), rank === 1 ? 0 : shape[axis]) : shape[axis];
    const asked: unknown = s?.[k];
    const length = asked === undefined ? natural : asked === -1 && rank !== 1 ? shape[axis] : asked;
    const least = kind === 'dct1' ? 2 : 1;
    if (asked === undefined && natural < least) {
      const [option, what] = rank === 1 ? ['n', 'length n'] : ['s', 'length'];
      const problem = `x has a size of ${shape[axis]} along axis ${axis}, so the default ${what} is ${natural}; pass a longer x, or ${option} to pad it to at least ${least}.`;
      throw new ImpulseError('invalid-argument', call, problem);
    }
    lengths[axis] = checkInteger(call, rank === 1 ? 'the length n' : `the length s[${k}]`, length, least);
  });
  return { axes, lengths };
}

/** The axes that the options name, or else the last few. */
function resolveAxes(
  call: string,
  rank: Rank,
  shape: readonly number[],
  { axis, axes, s, shape: given }: AllOptions,
): number[] {
  if (rank === 1) return checkAxes(call, 'axis', [axis ?? -1], shape.length);
  if (axes !== undefined) return checkAxes(call, 'axes', axes, shape.length);
  const count = rank === 2 ? rank : Array.isArray(s) ? s.length : shape.length;
  if (count <= shape.length) return [...shape.keys()].slice(shape.length - count);
  const needs = rank === 2 ? 'the transform needs 2 axes' : `s has lengths for ${count} axes`;
  const problem =
    given === undefined
      ? `${needs}, but x is one line unless it is given a shape; pass one, such as { shape: [rows, columns] }.`
      : `${needs}, but shape is ${show(given)}; pass a shape with at least that many.`;
  throw new ImpulseError('invalid-argument', call, problem);
}
