/** Checks the options of a sparse FFT, chooses its method and runs it. */
import { checkKnownLength } from '../../primitives/arguments/axis.js';
import { map } from '../../iterators/map.js';
import { type Seed, type SeedOptions, seedWords } from '../../iterators/seed.js';
import { anyOf } from '../../primitives/algorithms/logical.js';
import { checkChoice, checkInteger } from '../../src/core/arguments.js';
import { include, runCall } from '../../src/call/call.js';
import type { CallOptions, Context } from '../../src/api/context.js';
import { ImpulseError } from '../../src/core/errors.js';
import { convert } from '../../src/functors/convert.js';
import { functor } from '../../src/functors/functor.js';
import { floorPowerOfTwo } from '../../src/core/math.js';
import { checkRange, type Range, type Readable } from '../../src/ranges/range.js';
import { complex } from '../../src/types/complex.js';
import type { NumberType } from '../../src/types/number-types.js';
import { bool, f32, u32 } from '../../src/types/scalars.js';
import { locate } from '../../src/call/uses.js';
import { createStorage, Vector } from '../../src/api/vector.js';
import type { ComplexLike } from '../plans/element-types.js';
import { isComplex, isReal } from '../views/boundary.js';
import { dense, type Entries, type Norms, sparse, tracked } from './methods.js';
import type { Signal } from './sample.js';
import { mostFrequencies, searchPays, trackingPays } from './sizes.js';
import type { SparseSpectrum } from './spectrum.js';
import { Workspace } from './workspace.js';

/** Options of `sparseFft`. */
export interface SparseFftOptions extends SeedOptions, CallOptions {
  /** How many entries to find, from 1 to the length. It may be more than the signal has. */
  k: number;
  /** The default, `'auto'`, is `'sparse'` where that is possible and quicker, and otherwise `'dense'`. */
  method?: 'auto' | 'sparse' | 'dense';
}

/** Options of `sparseFftPlan`. */
export interface SparseFftPlanOptions extends Omit<SparseFftOptions, 'on'> {
  /** The length of the signals. */
  n: number;
}

/** Real or complex samples of any number type. They are transformed in f32. */
export type Samples = Readable<ComplexLike | NumberType>;

/** @internal */
export function checkSamples(call: string, name: string, x: Range): void {
  checkKnownLength(call, name, checkRange(call, name, x, 'read'));
  if (isReal(x.type) || isComplex(x.type)) return;
  throw new ImpulseError(
    'type-mismatch',
    call,
    `${name} holds ${x.type.name}; pass real or complex numbers.`,
  );
}

const asSignal = (x: Samples): Signal =>
  (x.type === complex(f32) ? x : map(x, convert(x.type, complex(f32)) as never)) as Signal;

/** @internal The checked options of a sparse FFT. */
export class SparseProblem {
  readonly n: number;
  readonly k: number;
  /** The method that finds unknown positions. */
  readonly search: 'sparse' | 'dense';
  /** Whether a tracker should use the tracked method once it knows the positions. */
  readonly tracks: boolean;
  private readonly seed?: Seed;

  constructor(
    call: string,
    { n, k, seed, method = 'auto' }: SparseFftPlanOptions,
    private readonly on?: Context,
  ) {
    this.n = checkInteger(call, 'the length n', n, 1);
    this.k = checkInteger(call, 'k', k, 1, n);
    seedWords(call, 'seed', seed);
    this.seed = seed;
    checkChoice(call, 'method', method, ['auto', 'sparse', 'dense']);
    const isPossible = n === floorPowerOfTwo(n) && k <= mostFrequencies(n);
    if (method === 'sparse' && !isPossible) {
      const problem = `method is 'sparse', which needs a length that is a power of two and at least 32 k, but it is ${n} and k is ${k}; leave method out.`;
      throw new ImpulseError('unsupported', call, problem);
    }
    const mayChoose = method === 'auto' && isPossible;
    this.search = method === 'sparse' || (mayChoose && searchPays(n, k)) ? 'sparse' : 'dense';
    this.tracks = method === 'sparse' || (mayChoose && trackingPays(n, k));
  }

  /**
   * Checks `x`, and gives `compute` new vectors to fill, with the `known` indices if there are any. They are destroyed
   * if it throws or rejects.
   */
  produce(
    call: string,
    x: Samples,
    known: Uint32Array | undefined,
    compute: (entries: Entries) => Promise<SparseSpectrum>,
  ): Promise<SparseSpectrum> {
    checkSamples(call, 'x', x);
    if (x.length !== this.n) {
      const problem = `x has ${x.length} elements but n is ${this.n}; pass that many, or plan for this length.`;
      throw new ImpulseError('length-mismatch', call, problem);
    }
    const runtime = locate(call, { reads: { x }, on: this.on });
    runtime.checkNotIntercepted(call);
    const made: Vector[] = [];
    const discard = (error: unknown): never => {
      for (const vector of made) vector.destroy();
      throw error;
    };
    try {
      const indices = new Vector(u32, ...createStorage(call, runtime, u32, known ?? this.k));
      made.push(indices);
      const values = new Vector(complex(f32), ...createStorage(call, runtime, complex(f32), this.k));
      made.push(values);
      return compute({ indices, values }).catch(discard);
    } catch (error) {
      return discard(error);
    }
  }

  /** Queues `method` as one call, and resolves once its residual is known. Each value of `stream` picks different samples. */
  run(
    call: string,
    method: SparseSpectrum['method'],
    x: Samples,
    entries: Entries,
    stream = 0,
  ): Promise<SparseSpectrum> {
    const { seed, on } = this;
    const signal = asSignal(x);
    let norms!: Norms;
    runCall(call, { reads: { x }, writes: { ...entries }, on }, (queued) => {
      include(queued, () => {
        norms = { dense, sparse, tracked }[method](new Workspace(queued), signal, entries, { seed, stream });
      });
    });
    return Promise.all(norms).then(async ([unexplained, whole]) => {
      // Samples that are all zero may have missed a lone click. Only the whole signal can tell that from silence.
      const isSilent = whole === 0 && (method === 'dense' || !(await anyOf(signal, isNonzero(), { on })));
      return {
        ...entries,
        method,
        residual: isSilent ? 0 : whole === 0 ? 1 : Math.min(unexplained / whole, 1),
      };
    });
  }
}

const isNonzero = () => functor({ z: complex(f32) }, bool)`any(z != vec2f())`;
