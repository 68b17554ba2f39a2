import { checkOptions } from '../src/arguments.js';
import { type Context, runtimeOf } from '../src/context.js';
import { ImpulseError } from '../src/errors.js';
import type { ResultFor } from '../src/functors/bind.js';
import type { Functor, FunctorOf } from '../src/functors/callable.js';
import type { Readable, Writable } from '../src/ranges/range.js';
import type { Complex } from '../src/types/complex.js';
import type { ElementType } from '../src/types/element-type.js';
import type { F32, U32 } from '../src/types/scalars.js';
import { explain, workBytesOf } from './explain.js';
import type { FftLayout } from './layout.js';
import { type FftDirection, type FftKind, type FftNorm, Transform } from './transform.js';

type InputOf<K extends FftKind> = K extends 'r2c' ? F32 : Complex<F32>;
type OutputOf<K extends FftKind> = K extends 'c2r' ? F32 : Complex<F32>;

/** A functor of an element and, if it wants it, the element's row-major index over batch and shape. */
export type FftCallback<From extends ElementType, To> = FunctorOf<[From, U32], To> | FunctorOf<[From], To>;

export interface FftPlanOptions<K extends FftKind = FftKind, Load = unknown, Store = unknown> {
  kind: K;
  /** Row-major. For real transforms it is the real side's, and the complex side has `n / 2 + 1` along the axis. */
  shape: readonly number[];
  /** The axes to transform. The default is all. */
  axes?: readonly number[];
  /** How many arrays of that shape. The default is 1. */
  batch?: number;
  /** The default is `'backward'`. */
  norm?: FftNorm;
  input?: FftLayout;
  output?: FftLayout;
  /** Makes each value to be transformed from an element of the input. It may run more than once for an element. */
  load?: Load;
  /** Makes each element of the output from a scaled result. It runs exactly once for each. */
  store?: Store;
}

type Fitting<Callback, Fits, T, Natural> = [Callback] extends [undefined]
  ? Natural
  : Callback extends Fits
    ? T
    : never;

/** A transform that is ready to run on any ranges. */
export class FftPlan<K extends FftKind = FftKind, Load = undefined, Store = undefined> implements Disposable {
  /** Scratch that `execute` takes from the context's pool. */
  readonly workBytes: number;
  private readonly transform: Transform;
  private readonly title: string;
  private destroyed = false;

  /** @internal */
  constructor(
    private readonly context: Context,
    options: FftPlanOptions,
  ) {
    this.transform = new Transform('fftPlan', context.runtime, { ...options });
    this.title = `${options.kind} of [${options.shape.join(', ')}], batch ${options.batch ?? 1}, ${context.kernels} kernels`;
    this.workBytes = workBytesOf(this.transform.solution);
    context.runtime.scopes.track(this);
  }

  /** Queues the transform. The input is left as it is, unless it is also the output of a `'c2c'` plan. */
  execute<I extends ElementType, O extends ElementType>(
    input: Readable<I> & NoInfer<Readable<Fitting<Load, FftCallback<I, InputOf<K>>, I, InputOf<K>>>>,
    output: Writable<O> & NoInfer<Writable<Fitting<Store, Functor<never, ResultFor<O>>, O, OutputOf<K>>>>,
    options: { direction?: FftDirection } = {},
  ): void {
    if (this.destroyed)
      throw new ImpulseError('destroyed', 'execute', 'the plan was destroyed; make a new one.');
    checkOptions('execute', options, ['direction']);
    this.transform.execute('execute', this.context, input, output, options.direction);
  }

  /** The passes, their radices, the bytes that they move and the memory that they need, as text. */
  explain(): string {
    return explain(this.title, this.transform.solution);
  }

  /** Ends the plan. Its tables and scratch belong to the context's bounded cache, so forgetting this leaks nothing. */
  destroy(): void {
    this.destroyed = true;
  }

  [Symbol.dispose](): void {
    this.destroy();
  }
}

/**
 * Plans a batch of transforms, as in cuFFT and FFTW. Nothing is measured, and kernels compile on first use.
 *
 * @example
 * const plan = fftPlan(gpu, { kind: 'c2c', shape: [1024], batch: 64 });
 * plan.execute(signal, spectrum);
 * plan.execute(spectrum, signal, { direction: 'inverse' });
 */
export function fftPlan<
  K extends FftKind,
  Load extends Functor<never, InputOf<K>> | undefined = undefined,
  Store extends FftCallback<OutputOf<K>, ElementType> | undefined = undefined,
>(gpu: Context, options: FftPlanOptions<K, Load, Store>): FftPlan<K, Load, Store> {
  runtimeOf('fftPlan', 'the first argument', gpu).checkAlive('fftPlan');
  checkOptions('fftPlan', options, [
    'kind',
    'shape',
    'axes',
    'batch',
    'norm',
    'input',
    'output',
    'load',
    'store',
  ]);
  return new FftPlan(gpu, options);
}
