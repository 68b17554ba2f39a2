/** A checked description of a transform, and the ranges that surround its solution. */
import { linesAlong } from '../../primitives/kernels/lines.js';
import { checkAxes, checkShape } from '../../primitives/arguments/axis.js';
import { checkChoice, checkFlag, checkInteger } from '../../src/core/arguments.js';
import { runCall } from '../../src/call/call.js';
import type { RepeatedCalls } from '../../src/call/repeated.js';
import type { Context } from '../../src/api/context.js';
import { ImpulseError, show } from '../../src/core/errors.js';
import { product } from '../../src/core/math.js';
import { checkRange, type Range } from '../../src/ranges/range.js';
import type { Runtime } from '../../src/runtime/runtime.js';
import type { ElementType } from '../../src/types/element-type.js';
import type { Uses } from '../../src/call/uses.js';
import { checkKind, checkPrecision, type FftArithmetic, type FftKind } from '../math/kinds.js';
import { Arithmetic, precisionOf, precisionOn } from '../math/arithmetic.js';
import { rowColumn } from '../planning/row-column.js';
import { PlanExecution } from '../solvers/plan-execution.js';
import { AxisPlanner, axisTransformsOf } from '../planning/axis-planner.js';
import { plannerFor } from '../planning/planner.js';
import { binCount, type Planner, type Solution, workBytesOf } from '../solvers/problem.js';
import { checkWorkArea, useAsScratch } from '../planning/work-area.js';
import { checkCorner } from '../views/shapes.js';
import type { FftSolver } from '../solvers/user-solver.js';
import { conjugated, withRealEnds } from '../views/along-axis.js';
import { checkCallback, facingType, scaled, storesNothing, withLoad, withStore } from '../views/boundary.js';
import { needsHeadroom, withinRange } from '../views/headroom.js';
import { type FftLayout, CheckedLayout } from '../views/layout.js';

/** A forward DFT has the minus sign in its exponent. */
export type FftDirection = 'forward' | 'inverse';

/** Which direction is divided by the length: as in SciPy, or `'none'` for neither, as in cuFFT and FFTW. */
export type FftNorm = 'backward' | 'ortho' | 'forward' | 'none';

/** Options of `fftPlan`. */
export interface FftPlanOptions<K extends FftKind = FftKind, Load = unknown, Store = unknown> {
  /** `'c2c'`, `'r2c'`, `'c2r'`, or `'dct1'` to `'dst4'`. */
  kind: K;
  /** Row-major. For real transforms it is the real side's, and the complex side has `n / 2 + 1` along the last of `axes`. */
  shape: readonly number[];
  /** The axes to transform. The default is all. */
  axes?: readonly number[];
  /** How many arrays of that shape. The default is 1. */
  batch?: number;
  /** The default is `'backward'`. */
  norm?: FftNorm;
  /** Whether to weigh the ends of a DCT or DST so that it is orthogonal. By default, only under `'ortho'`. */
  orthogonalize?: boolean;
  /** The shape of the input, if it is only a corner of what is transformed. The rest is zero, and costs nothing to read. */
  inputShape?: readonly number[];
  /** The corner of the result that is wanted. */
  outputShape?: readonly number[];
  /** Where the input's elements lie. By default they are packed. */
  input?: FftLayout;
  /** Likewise for the output. */
  output?: FftLayout;
  /** Makes each value to be transformed from an element of the input. It may run more than once for an element. */
  load?: Load;
  /** Makes each element of the output from a scaled result, or returns nothing and stores it itself. It runs exactly once for each. */
  store?: Store;
  /** By default, f64 if a callback or a range has 64-bit numbers. `'df64'` is a faster f64 with about 14 digits. */
  precision?: FftArithmetic;
  /** Solvers of your own, which are asked before the library's. */
  solvers?: readonly FftSolver[];
}

/** Options of a plan's `execute`. */
export interface FftExecuteOptions {
  /** The default is `'inverse'` for `'c2r'`, and otherwise `'forward'`. The other way, real plans are SciPy's `hfft` and `ihfft`. */
  direction?: FftDirection;
  /** A vector of at least `plan.workBytes`, to use in place of pooled scratch. Any number of plans can share one. */
  workArea?: Range;
}

const INVERSE_KINDS: Partial<Record<FftKind, FftKind>> = {
  dct2: 'dct3',
  dct3: 'dct2',
  dst2: 'dst3',
  dst3: 'dst2',
};

/** The length of the DFT that a transform of `n` points amounts to, by which it is normalised. */
const logicalLength = (kind: FftKind, n: number): number =>
  kind === 'dct1' ? 2 * (n - 1) : kind === 'dst1' ? 2 * (n + 1) : kind.startsWith('d') ? 2 * n : n;

/** @internal What error messages call a transform's ranges. */
export interface ArgumentNames {
  readonly input: string;
  readonly output: string;
  /** The type of the user's input, if the transform's input is a view of it. */
  readonly stored?: ElementType;
}

/** @internal */
export class Transform {
  readonly kind: FftKind;
  readonly input: CheckedLayout;
  readonly output: CheckedLayout;
  /** Set if the options settle it, so that the ranges need not. */
  readonly precision?: FftArithmetic;
  /** The three shapes start with the batch. */
  readonly outputShape: readonly number[];
  private readonly shape: readonly number[];
  private readonly inputShape: readonly number[];
  private readonly axes: readonly number[];
  private readonly norm: FftNorm;
  private readonly orthogonal: boolean;
  /** Set for a plan, which is likely to run again on the same ranges. */
  repeated?: RepeatedCalls;
  private readonly planner: Planner;
  private readonly solutions = new Map<string, Solution>();
  private readonly load: unknown;
  private readonly store: unknown;

  constructor(call: string, runtime: Runtime, options: FftPlanOptions) {
    const { load, store, solvers = [] } = options;
    const kind = checkKind(call, options.kind);
    const shape = checkShape(call, 'shape', options.shape);
    const batch = checkInteger(call, 'batch', options.batch ?? 1);
    const axes = checkAxes(call, 'axes', options.axes, shape.length);
    const isHalved = kind === 'r2c' || kind === 'c2r';
    if (isHalved && axes.length === 0)
      throw new ImpulseError('invalid-argument', call, 'axes is empty; a real transform needs at least one.');
    for (const axis of axes) checkInteger(call, `shape[${axis}]`, shape[axis], kind === 'dct1' ? 2 : 1);
    const halved = shape.map((size, axis) => (isHalved && axis === axes.at(-1) ? binCount(size) : size));
    const corner = (name: 'inputShape' | 'outputShape', whole: number[]): number[] => {
      const sizes = checkCorner(call, name, options[name], whole);
      if (sizes.every((size, axis) => axes.includes(axis) || size === whole[axis])) return sizes;
      throw new ImpulseError(
        'invalid-argument',
        call,
        `${name} is ${show(sizes)}; it may differ from shape only along axes.`,
      );
    };
    const inputShape = corner('inputShape', kind === 'c2r' ? halved : shape);
    const outputShape = corner('outputShape', kind === 'r2c' ? halved : shape);
    if (!Array.isArray(solvers) || solvers.some((solver) => typeof solver !== 'function')) {
      throw new ImpulseError(
        'invalid-argument',
        call,
        `solvers is ${show(solvers)}; pass an array of functions.`,
      );
    }
    checkCallback(call, 'load', load, !kind.startsWith('c'));
    checkCallback(call, 'store', store, !kind.endsWith('c'));
    checkInteger(call, 'the number of points', batch * product(shape));

    this.kind = kind;
    this.shape = [batch, ...shape];
    this.inputShape = [batch, ...inputShape];
    this.outputShape = [batch, ...outputShape];
    this.axes = axes.map((axis) => axis + 1);
    this.norm = checkChoice<FftNorm>(call, 'norm', options.norm ?? 'backward', [
      'backward',
      'ortho',
      'forward',
      'none',
    ]);
    this.orthogonal = checkFlag(call, 'orthogonalize', options.orthogonalize ?? this.norm === 'ortho');
    this.input = new CheckedLayout(call, 'input', batch, inputShape, options.input);
    this.output = new CheckedLayout(call, 'output', batch, outputShape, options.output);
    const ofCallbacks =
      precisionOf(facingType('load', load), facingType('store', store)) === 'f64' ? 'f64' : undefined;
    const asked = options.precision === undefined ? ofCallbacks : checkPrecision(call, options.precision);
    // A user's solvers work on ranges of f64.
    this.precision = asked === 'df64' && solvers.length > 0 ? 'f64' : asked && precisionOn(runtime, asked);
    this.planner = plannerFor(call, runtime, solvers);
    this.load = load;
    this.store = store;
  }

  solution(precision: FftArithmetic, isInverse: boolean): Solution {
    const { shape, axes, outputShape, orthogonal } = this;
    const kind = (isInverse ? INVERSE_KINDS[this.kind] : undefined) ?? this.kind;
    let solution = this.solutions.get(kind + precision);
    if (!solution) {
      const math = new Arithmetic(precision);
      const builder = new AxisPlanner(this.planner, math, this.inputShape);
      builder.addAll(axisTransformsOf(kind, axes, shape, outputShape, { orthogonal }));
      this.solutions.set(kind + precision, (solution = rowColumn(`${kind} in ${precision}`, builder.plans)));
    }
    return solution;
  }

  execute(
    name: string,
    on: Context | undefined,
    from: Range,
    to: Range | undefined,
    { direction, workArea }: FftExecuteOptions,
    names: ArgumentNames = { input: 'input', output: 'output' },
  ): void {
    const { kind, load, store } = this;
    // Whether a work area counts as scratch depends on its state.
    const repeated = workArea === undefined ? this.repeated : undefined;
    const others = [to, direction];
    if (repeated?.repeat(from, others)) return;
    const isInverse =
      checkChoice(name, 'direction', direction ?? (kind === 'c2r' ? 'inverse' : 'forward'), [
        'forward',
        'inverse',
      ]) === 'inverse';
    const source = this.input.view(name, checkRange(name, names.input, from, 'read'), names.input);
    if (to !== undefined) checkRange(name, names.output, to);
    const target = storesNothing(store)
      ? undefined
      : this.output.view(name, checkRange(name, names.output, to, 'write'), names.output);
    const math = new Arithmetic(
      this.precision ?? precisionOf(load ? undefined : source.type, store ? undefined : target?.type),
    );
    const { real, complex } = math.outer;
    const input = withLoad(name, source, load, kind.startsWith('c') ? complex : real, names.input);
    const output = withStore(
      name,
      target,
      this.output.length,
      store,
      kind.endsWith('c') ? complex : real,
      names.output,
    );
    const solution = this.solution(math.precision, isInverse);
    const area = checkWorkArea(name, workArea, workBytesOf(solution));
    const isHalved = kind === 'r2c' || kind === 'c2r';
    const rowsAreLines = isHalved && this.axes.at(-1) === this.shape.length - 1;
    const uses: Uses = {
      reads: { [names.input]: input },
      writes: { [names.output]: output, workArea },
      inPlace: !isHalved && this.input.hasShapeOf(this.output) ? 'exact' : undefined,
      scattered: ['workArea'],
      mayShare:
        rowsAreLines && to && this.input.sharesRows(from, this.output, to)
          ? [names.input, names.output]
          : undefined,
      replaces: true,
      on,
    };
    runCall(
      name,
      uses,
      (call) => {
        if (this.output.length === 0) return;
        // The other direction is the same transform between conjugations. As parameters, they need no other kernel.
        const sign = isInverse === (kind === 'c2r') ? 1 : -1;
        const scale = this.scale(isInverse);
        // Where nothing is divided afterwards, the sums are about as large as the result.
        const [[values], results] = needsHeadroom(math, ...(scale < 1 ? [names.stored ?? source.type] : []))
          ? withinRange(
              call,
              math,
              { gain: this.points, axes: this.axes },
              [{ range: this.withoutIgnored(input, math), shape: this.inputShape }],
              { range: output, shape: this.outputShape },
            )
          : [[input], output];
        // The host compiles quickly, and has no arithmetic to spare.
        const times = (range: Range, factor: number): Range =>
          call.runtime.onHost && factor === 1 && sign === 1 ? range : scaled(range, math, factor, sign);
        const prepared =
          kind === 'c2c' ? times(values, 1) : kind === 'c2r' && sign < 0 ? conjugated(values, math) : values;
        const outputAsWork =
          output === target && math.precision !== 'df64' && to?.contiguous() ? target : undefined;
        useAsScratch(call, area, [input, output]);
        solution.run(new PlanExecution(call, area, outputAsWork), prepared, times(results, scale));
      },
      (work, sources) => repeated?.remember(from, others, work, sources),
    );
  }

  /** What a transform ignores must not set the scale of df64, since the rest could vanish beside it. */
  private withoutIgnored(input: Range, math: Arithmetic): Range {
    const { kind, axes, inputShape } = this;
    if (kind !== 'c2r' || axes.length > 1 || math.precision !== 'df64') return input;
    return withRealEnds(linesAlong(inputShape, axes[0]), input, this.shape[axes[0]], math.outer);
  }

  /** How many terms each result is a sum of. */
  private get points(): number {
    return product(this.axes.map((axis) => logicalLength(this.kind, this.shape[axis])));
  }

  private scale(isInverse: boolean): number {
    const { points } = this;
    if (this.norm === 'ortho') return 1 / Math.sqrt(points);
    return this.norm === (isInverse ? 'backward' : 'forward') ? 1 / points : 1;
  }
}
