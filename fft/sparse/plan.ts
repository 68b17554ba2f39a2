import { checkOptions } from '../../src/core/arguments.js';
import type { Context } from '../../src/api/context.js';
import { ImpulseError } from '../../src/core/errors.js';
import { SparseBasePlan } from './base-plan.js';
import {
  checkSamples,
  SparseProblem,
  type Samples,
  type SparseFftOptions,
  type SparseFftPlanOptions,
} from './problem.js';
import type { SparseSpectrum } from './spectrum.js';

const search = (call: string, problem: SparseProblem, x: Samples): Promise<SparseSpectrum> =>
  problem.produce(call, x, undefined, (entries) => problem.run(call, problem.search, x, entries));

/**
 * The `k` strongest entries of `fft(x)`. For a long signal with few frequencies it reads a small part of `x`, chosen by
 * `seed`; otherwise it takes the whole FFT. Leave `x` as it is until the promise settles.
 *
 * @example
 * const { indices, values, residual } = await sparseFft(x, { k: 50 });
 * if (residual > 0.5) console.warn('most of the signal is elsewhere');
 */
export function sparseFft(x: Samples, options: SparseFftOptions): Promise<SparseSpectrum> {
  checkSamples('sparseFft', 'x', x);
  checkOptions('sparseFft', options, ['k', 'seed', 'method', 'on']);
  if (x.length === 0)
    throw new ImpulseError(
      'invalid-argument',
      'sparseFft',
      'x is empty, so its length n is 0; pass at least one sample.',
    );
  return search('sparseFft', new SparseProblem('sparseFft', { ...options, n: x.length }, options.on), x);
}

/** `sparseFft` for signals of one length, with its options checked and its method chosen. */
export class SparseFftPlan extends SparseBasePlan {
  /** The method that `execute` uses. */
  readonly method: 'sparse' | 'dense' = this.problem.search;

  /** Finds the strongest entries of `fft(x)`, as `sparseFft` does. */
  execute(x: Samples): Promise<SparseSpectrum> {
    return search('execute', this.problem, x);
  }
}

/**
 * Plans `sparseFft` for signals of `n` samples.
 *
 * @example
 * const plan = sparseFftPlan(gpu, { n: 2 ** 22, k: 50 });
 * const { indices, values } = await plan.execute(x);
 */
export function sparseFftPlan(gpu: Context, options: SparseFftPlanOptions): SparseFftPlan {
  return new SparseFftPlan('sparseFftPlan', gpu, options);
}
