import { checkContexts } from '../../primitives/streaming/contexts.js';
import { checkChoice, checkOptions } from '../../src/core/arguments.js';
import type { Context } from '../../src/api/context.js';
import type { Functor } from '../../src/functors/callable.js';
import { checkLongJob, type LongJobOptions } from '../../src/core/long-job.js';
import { product } from '../../src/core/math.js';
import type { Tuning } from '../../src/tuning/search.js';
import type { ElementType } from '../../src/types/element-type.js';
import { BasePlan } from '../plans/base-plan.js';
import { Arithmetic, precisionOf } from '../math/arithmetic.js';
import { type FftDirection, type FftNorm, Transform } from '../plans/transform.js';
import { facingType } from '../views/boundary.js';
import { Callback, type PerContext } from './callbacks.js';
import { type LargeFftKind, callerShapes, type LargeProblem } from './phases.js';

const OPTIONS = ['kind', 'shape', 'batch', 'norm', 'load', 'store'];

export type LargeCallback = PerContext<Functor<never, ElementType>>;

/** What `streamedFftPlan` and `spreadFftPlan` both take. Each means what it does to `fftPlan`. */
export interface LargeFftOptions<
  K extends LargeFftKind = LargeFftKind,
  Load = LargeCallback,
  Store = LargeCallback,
> {
  kind: K;
  /** Row-major, and all transformed. For real transforms it is the real side's, and the last axis is the halved one. */
  shape: readonly number[];
  /** How many arrays of that shape. The default is 1. */
  batch?: number;
  /** The default is `'backward'`. */
  norm?: FftNorm;
  /** Makes each value to be transformed from an element of the input, and perhaps its index in the whole. */
  load?: Load;
  /** Makes each element of the output from a scaled result, and perhaps its index. It runs exactly once for each. */
  store?: Store;
}

export interface LargeExecuteOptions extends LongJobOptions {
  /** The default is `'inverse'` for `'c2r'`, and otherwise `'forward'`. */
  direction?: FftDirection;
}

/** @internal The element types of a transform. */
export interface TransformTypes {
  readonly input: ElementType;
  readonly output: ElementType;
  readonly math: Arithmetic;
}

/** @internal A checked description of a transform that is too large for one call. */
export class LargeTransform {
  readonly contexts: readonly Context[];
  readonly problem: LargeProblem;
  readonly norm?: FftNorm;
  readonly load?: Callback;
  readonly store?: Callback;
  readonly inputLength: number;
  readonly outputLength: number;
  private readonly tunings = new WeakMap<Context, Tuning>();

  /** `known` lists the plan's other options. */
  constructor(
    call: string,
    contexts: unknown,
    options: LargeFftOptions<LargeFftKind, unknown, unknown>,
    known: readonly string[],
  ) {
    this.contexts = checkContexts(call, contexts);
    checkOptions(call, options, [...OPTIONS, ...known]);
    const { shape, batch = 1, norm, load, store } = options;
    const kind = checkChoice<LargeFftKind>(call, 'kind', options.kind, ['c2c', 'r2c', 'c2r']);
    const [first] = this.contexts;
    for (const gpu of this.contexts) this.tuningOn(gpu);
    // This checks the remaining options as `fftPlan` would, without planning anything.
    new Transform(call, first.runtime, { kind, shape, batch, norm });
    // Axes of length 1 change no index, and cannot be cut.
    const last = shape.length - 1;
    const kept = shape.filter(
      (size, axis) => size > 1 || (axis === last && (kind !== 'c2c' || product(shape) === 1)),
    );
    this.problem = { kind, batch, shape: kept };
    this.norm = norm;
    if (load !== undefined) this.load = new Callback(call, 'load', load, kind === 'r2c', first);
    if (store !== undefined) this.store = new Callback(call, 'store', store, kind === 'c2r', first);
    [this.inputLength, this.outputLength] = callerShapes(this.problem).map(product);
  }

  /** The tuning that the context had when the plan was made, by which its slabs were sized. */
  tuningOn(gpu: Context): Tuning {
    const tuning = this.tunings.get(gpu) ?? gpu.runtime.tuned ?? new Map<string, unknown>();
    this.tunings.set(gpu, tuning);
    return tuning;
  }

  /** The types that are not given follow from the callbacks and the arithmetic. */
  typesFor(input?: ElementType, output?: ElementType): TransformTypes {
    const [load, store] = [this.load?.model, this.store?.model];
    const math = new Arithmetic(
      precisionOf(facingType('load', load) ?? input, facingType('store', store) ?? output),
    );
    const { kind } = this.problem;
    return {
      input: input ?? load?.argTypes[0] ?? (kind === 'r2c' ? math.real : math.complex),
      output: output ?? store?.returns ?? (kind === 'c2r' ? math.real : math.complex),
      math,
    };
  }

  /** Checks what every `execute` takes. `known` lists its other options. */
  directionOf(options: LargeExecuteOptions, known: readonly string[]): FftDirection {
    checkOptions('execute', options, ['direction', ...known, 'signal', 'onProgress']);
    checkLongJob('execute', options);
    const { direction = this.problem.kind === 'c2r' ? 'inverse' : 'forward' } = options;
    return checkChoice<FftDirection>('execute', 'direction', direction, ['forward', 'inverse']);
  }
}

/** The base of streamed and spread plans. Neither holds device memory between its jobs. */
export abstract class LargePlan extends BasePlan {
  /** @internal */
  protected readonly transform: LargeTransform;

  /** @internal */
  constructor(transform: LargeTransform) {
    super(transform.contexts[0]);
    this.transform = transform;
  }
}
