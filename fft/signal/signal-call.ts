/** What the signal functions share: the shape of their input, their result, and the transforms in between. */
import { linesAlong } from '../../primitives/kernels/lines.js';
import { checkAxes } from '../../primitives/arguments/axis.js';
import { Mapped } from '../../iterators/mapped.js';
import { type Call, runCall } from '../../src/call/call.js';
import { checkInteger } from '../../src/core/arguments.js';
import { ImpulseError, show } from '../../src/core/errors.js';
import { product } from '../../src/core/math.js';
import { Conversion } from '../../src/functors/convert.js';
import { Range } from '../../src/ranges/range.js';
import type { Complex } from '../../src/types/complex.js';
import type { ElementType } from '../../src/types/element-type.js';
import type { F64, NumberType } from '../../src/types/number-types.js';
import type { F32 } from '../../src/types/scalars.js';
import { Arithmetic, precisionOf } from '../math/arithmetic.js';
import { checkPrecision, type FftArithmetic } from '../math/kinds.js';
import { plannerFor } from '../planning/planner.js';
import type { ComplexLike, ComputedIn } from '../plans/element-types.js';
import { type OutOptions, produce, runtimeFor } from '../plans/result.js';
import { PlanExecution } from '../solvers/plan-execution.js';
import type { AxisShape } from '../views/along-axis.js';
import { convertedTo, isComplex, isReal } from '../views/boundary.js';
import { needsHeadroom, withHeadroom } from '../views/headroom.js';
import { CheckedLayout } from '../views/layout.js';
import { isInteger, saturatedTo } from '../views/rounding.js';
import { shapeOfRange } from '../views/shapes.js';

/** A real or a complex number of any type. */
export type Sample = NumberType | ComplexLike;

/** The real type of results from `T`s: f64 if any of them has 64-bit numbers, and otherwise f32. */
export type RealOf<T, P = undefined> = F64 extends ComputedIn<T, P> ? F64 : F32;

/** `RealOf<T>`, or complex numbers of it if any `T` is complex. */
export type FloatOrComplex<T, P = undefined> = [T] extends [NumberType]
  ? RealOf<T, P>
  : Complex<RealOf<T, P>>;

/** The options of every signal function. */
export interface SignalOptions<Out = undefined> extends OutOptions<Out> {
  /** The shape of the input, row-major. By default it is one signal. */
  shape?: readonly number[];
  /** The axis of time. The default is the last. */
  axis?: number;
}

/** @internal */
export const SIGNAL_OPTIONS = ['shape', 'axis', 'out', 'on'];

/** @internal An array of signals. */
export interface Signals extends AxisShape {
  /** The array's shape, with `sizes` in place of the axis of time. */
  shapeWith(...sizes: number[]): number[];
}

/** @internal */
export function signalsAlong(call: string, shape: readonly number[], axis = -1): Signals {
  const [along] = checkAxes(call, 'axis', [axis], shape.length);
  return {
    ...linesAlong(shape, along),
    shapeWith: (...sizes) => shape.toSpliced(along, 1, ...sizes),
  };
}

/** @internal */
export function checkSignals(
  call: string,
  name: string,
  x: Range,
  { shape, axis }: SignalOptions<unknown>,
): Signals {
  return signalsAlong(call, shapeOfRange(call, name, x, 'shape', shape), axis);
}

/** @internal */
export function checkPositive(call: string, name: string, value: unknown): number {
  if (typeof value === 'number' && value > 0 && value < Infinity) return value;
  throw new ImpulseError(
    'invalid-argument',
    call,
    `${name} is ${show(value)}; pass a finite number above 0.`,
  );
}

/** @internal One call of a signal function. Its inputs and `out` settle the precision. */
export class SignalCall {
  readonly precision: FftArithmetic;
  /** That of `input` and `produce`, which is f64 for df64. */
  readonly math: Arithmetic;
  /** Whether all the inputs are real. */
  readonly isReal: boolean;
  /** The element types of the inputs and of `out`. */
  readonly types: readonly ElementType[];
  /** Whether values near the ends of their range are rescaled, as the FFT does for these types. */
  private readonly needsHeadroom: boolean;

  constructor(
    readonly name: string,
    private readonly inputs: Readonly<Record<string, Range>>,
    private readonly options: OutOptions<Range | undefined> & { window?: unknown; precision?: unknown },
  ) {
    for (const [input, { type }] of Object.entries(inputs)) {
      if (isReal(type) || isComplex(type)) continue;
      const problem = `${input} holds ${type.name}; pass real or complex numbers.`;
      throw new ImpulseError('type-mismatch', name, problem);
    }
    const types = Object.values(inputs).map(({ type }) => type);
    this.types = options.out instanceof Range ? [...types, options.out.type] : types;
    this.precision =
      options.precision === undefined ? precisionOf(...this.types) : checkPrecision(name, options.precision);
    this.math = new Arithmetic(this.precision).outer;
    this.isReal = types.every(isReal);
    this.needsHeadroom = needsHeadroom(this.math, ...types);
  }

  /** The type that holds every input. */
  get type(): ElementType {
    return this.isReal ? this.math.real : this.math.complex;
  }

  /** The input called `name`, as elements of `type`. */
  input(name: string, type = this.type): Range {
    const range = this.inputs[name];
    return isReal(range.type) && !isReal(type)
      ? new Mapped(range, type, { read: new Conversion(range.type, type) })
      : convertedTo(this.name, name, range, type);
  }

  /** Views of `input` and `output` between which sums of `terms` inputs cannot overflow, if `needsHeadroom`. */
  withHeadroom(call: Call, terms: number, input: Range, output: Range): [input: Range, output: Range] {
    if (!this.needsHeadroom) return [input, output];
    const [[shifted], result] = withHeadroom(call, this.math, terms, [input], output);
    return [shifted, result];
  }

  /** Returns `out` or a new vector, which `fill` sees as elements of `type`. An empty result is not filled. */
  produce(type: ElementType, shape: readonly number[], fill: (call: Call, out: Range) => void): Range {
    const { name, options } = this;
    const reads = {
      ...this.inputs,
      ...(options.window instanceof Range && { window: options.window as Range }),
    };
    const length = checkInteger(name, 'the length of the result', product(shape));
    return produce(name, runtimeFor(name, reads, options), type, shape, options.out, (result) => {
      const checked = new CheckedLayout(name, 'out', 1, [length]).view(name, result);
      const out = isInteger(type)
        ? new Mapped(checked, type, { write: saturatedTo(type, checked.type) })
        : convertedTo(name, 'out', checked, type);
      runCall(name, { reads, writes: { out }, replaces: true, on: options.on }, (call) => {
        if (length > 0) fill(call, out);
      });
    });
  }
}

/** @internal Queues the unscaled transform of each line. */
export function transformLines(
  call: Call,
  { precision }: Arithmetic,
  kind: 'c2c' | 'r2c' | 'c2r',
  { outer, length, inner }: AxisShape,
  input: Range,
  output: Range,
): void {
  checkInteger(call.name, 'the number of points to transform', outer * length * inner);
  const solution = plannerFor(call.name, call.runtime).solve({ kind, outer, length, inner, precision });
  call.withOwnScratch(() => {
    solution.run(new PlanExecution(call), input, output);
  });
}
