import { checkOptions } from '../../src/core/arguments.js';
import type { Context } from '../../src/api/context.js';
import { RepeatedCalls } from '../../src/call/repeated.js';
import { runtimeOf } from '../../src/runtime/runtime.js';
import type { ResultFor } from '../../src/functors/bind.js';
import type { Functor, FunctorOf } from '../../src/functors/callable.js';
import type { Readable, Writable } from '../../src/ranges/range.js';
import type { Complex } from '../../src/types/complex.js';
import type { ElementType } from '../../src/types/element-type.js';
import type { BF16, F16 } from '../../src/types/half-floats.js';
import type { F64, FloatType, NumberType } from '../../src/types/number-types.js';
import type { F32, U32 } from '../../src/types/scalars.js';
import { SolvedPlan } from './base-plan.js';
import type { ComplexLike } from './element-types.js';
import type { FftKind } from '../math/kinds.js';
import { type FftExecuteOptions, type FftPlanOptions, Transform } from './transform.js';

type InputOf<K extends FftKind> = K extends 'c2c' | 'c2r' ? ComplexLike : NumberType;
type OutputOf<K extends FftKind> = K extends 'c2c' | 'r2c' ? ComplexLike : NumberType;
type Loaded<K extends FftKind> = K extends 'c2c' | 'c2r' ? Complex<FloatType> : NumberType;
type Transformed<K extends FftKind, P extends FloatType> = K extends 'c2c' | 'r2c' ? Complex<P> : P;

/** A functor of an element and, if it wants it, the element's row-major index over batch and shape. */
type Callback<From extends ElementType, To> = FunctorOf<[From, U32], To> | FunctorOf<[From], To>;

/** A `load` for a plan of kind `K`: a functor from an element, and perhaps its index, to what is transformed. */
export type FftLoad<K extends FftKind = FftKind> = Functor<never, Loaded<K>>;

/** A `store` for a plan of kind `K`: a functor from a result, and perhaps its index, to an element or to nothing. */
export type FftStore<K extends FftKind = FftKind> =
  | Callback<Transformed<K, F32>, ElementType | undefined>
  | Callback<Transformed<K, F64>, ElementType | undefined>;

type Widened<T extends ElementType> = T extends F16 | BF16
  ? F32
  : T extends Complex<F16 | BF16>
    ? Complex<F32>
    : T;

/** No range has this type. It is named for the compiler's message. */
type WhatTheCallbackNeeds = ElementType & { readonly name: never };

/** `T` if the callback fits or is unknown, and `Natural` if there is none. */
type Fitting<Given, Fits, T, Natural> = unknown extends Given
  ? T
  : [Given] extends [undefined]
    ? Natural
    : Given extends Fits
      ? T
      : WhatTheCallbackNeeds;

/** A range of `I` that suits the plan's `load`, or else its kind. */
type PlanInput<K extends FftKind, Load, I extends ElementType> = Readable<I> &
  NoInfer<
    Readable<Fitting<Load, Callback<I, ElementType> | Callback<Widened<I>, ElementType>, I, InputOf<K>>>
  >;

/** A range of `O` that suits the plan's `store`, or else its kind. A `store` that returns nothing needs none. */
type PlanOutput<K extends FftKind, Store, O extends ElementType> =
  | (Writable<O> &
      NoInfer<
        Writable<Fitting<Store, Functor<never, ResultFor<O> | Widened<O> | undefined>, O, OutputOf<K>>>
      >)
  | (Store extends Functor<never, ElementType> | undefined ? never : undefined);

/**
 * A transform that is ready to run on any ranges. A bare `FftPlan` is any plan, whose ranges are checked only when it
 * runs. `FftPlan<'r2c', undefined, undefined>` is one of that kind with no callbacks.
 */
export class FftPlan<
  out K extends FftKind = FftKind,
  out Load = unknown,
  out Store = unknown,
> extends SolvedPlan {
  /** @internal */
  constructor(
    context: Context,
    title: string,
    private readonly transform: Transform,
  ) {
    const { precision = 'f32' } = transform;
    super(context, title, transform.solution(precision, false), transform.solution(precision, true));
  }

  /**
   * Queues the transform. Storage precision comes from the ranges' types. The input is left as it is, unless it is the
   * output too. A plan whose `store` returns nothing needs no output.
   */
  execute<I extends ElementType, O extends ElementType>(
    input: PlanInput<K, Load, I>,
    output: PlanOutput<K, Store, O>,
    options: FftExecuteOptions = {},
  ): void {
    this.checkAlive('execute');
    checkOptions('execute', options, ['direction', 'workArea']);
    this.transform.execute('execute', this.context, input, output, options);
  }
}

/** @internal */
export const PLAN_OPTIONS = [
  'kind',
  'shape',
  'axes',
  'batch',
  'norm',
  'orthogonalize',
  'inputShape',
  'outputShape',
  'input',
  'output',
  'load',
  'store',
  'precision',
  'solvers',
];

/**
 * Plans a batch of transforms, as in cuFFT and FFTW. Nothing is measured (`tuneFft` does that), and kernels compile on first use.
 *
 * @example
 * const plan = fftPlan(gpu, { kind: 'c2c', shape: [1024], batch: 64 });
 * plan.execute(signal, spectrum);
 * plan.execute(spectrum, signal, { direction: 'inverse' });
 */
export function fftPlan<
  K extends FftKind,
  Load extends FftLoad<K> | undefined = undefined,
  Store extends FftStore<K> | undefined = undefined,
>(gpu: Context, options: FftPlanOptions<K, Load, Store>): FftPlan<K, Load, Store> {
  const runtime = runtimeOf('fftPlan', 'the first argument', gpu);
  runtime.checkAlive('fftPlan');
  checkOptions('fftPlan', options, PLAN_OPTIONS);
  const transform = new Transform('fftPlan', runtime, options);
  // A solver of the user's may do something else each time that it runs.
  if (!options.solvers) transform.repeated = new RepeatedCalls(runtime);
  return new FftPlan(gpu, `[${options.shape.join(', ')}], batch ${options.batch ?? 1}`, transform);
}
