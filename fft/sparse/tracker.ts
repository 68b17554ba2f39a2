import type { Context } from '../../src/api/context.js';
import { ImpulseError, show } from '../../src/core/errors.js';
import { SparseBasePlan } from './base-plan.js';
import type { Entries } from './methods.js';
import type { Samples, SparseFftPlanOptions } from './problem.js';
import type { SparseSpectrum } from './spectrum.js';

/** Options of `sparseFftTracker`. */
export interface SparseFftTrackerOptions extends SparseFftPlanOptions {
  /**
   * A frame whose residual at the known positions is above this has its positions learnt again. The default is 0.001
   * more than 1.25 times the residual of the frame that they were learnt from, and at most 0.5.
   */
  tolerance?: number;
}

/** Without the cap, a frame of noise would set a tolerance that every later frame meets. */
const defaultTolerance = (residual: number): number => Math.min(1.25 * residual + 1e-3, 0.5);

/** The positions that a search found. They stay on the host, where no scope can destroy them. */
interface Support {
  readonly indices: Uint32Array;
  readonly tolerance: number;
  readonly stream: number;
}

/** Follows a stream of frames that share their frequencies. */
export class SparseFftTracker extends SparseBasePlan {
  private readonly tolerance?: number;
  private support?: Support;
  private searchCount = 0;

  /** @internal */
  constructor(gpu: Context, options: SparseFftTrackerOptions) {
    super('sparseFftTracker', gpu, options, ['tolerance']);
    const { tolerance } = options;
    if (tolerance !== undefined && !(typeof tolerance === 'number' && tolerance >= 0 && tolerance <= 1)) {
      const problem = `tolerance is ${show(tolerance)}; pass a residual from 0 to 1.`;
      throw new ImpulseError('invalid-argument', 'sparseFftTracker', problem);
    }
    this.tolerance = tolerance;
  }

  /**
   * Finds the entries of the frame `x`. `method` is `'tracked'` if the known positions explain it, and otherwise says how they
   * were learnt anew. Leave `x` as it is until the promise settles.
   */
  execute(x: Samples): Promise<SparseSpectrum> {
    const { problem, support } = this;
    const learn = (entries: Entries): Promise<SparseSpectrum> => {
      // Each search takes new samples, so that an unlucky choice is not repeated.
      const stream = this.searchCount++;
      return problem.run('execute', problem.search, x, entries, 2 * stream).then(async (result) => {
        if (!problem.tracks) return result;
        const tolerance = this.tolerance ?? defaultTolerance(result.residual);
        this.support = { indices: await result.indices.read(), tolerance, stream: 2 * stream + 1 };
        return result;
      });
    };
    return problem.produce('execute', x, support?.indices, (entries) =>
      support
        ? problem
            .run('execute', 'tracked', x, entries, support.stream)
            .then((result) => (result.residual <= support.tolerance ? result : learn(entries)))
        : learn(entries),
    );
  }

  /** Forgets the positions, so that the next frame is learnt from. */
  reset(): void {
    this.support = undefined;
  }
}

/**
 * A sparse FFT for frames of `n` samples that share their frequencies. It learns those from the first frame, computes
 * only their values afterwards, and learns again when they no longer explain a frame.
 *
 * @example
 * const tracker = sparseFftTracker(gpu, { n: 2 ** 22, k: 64 });
 * for (const frame of frames) draw(await tracker.execute(frame));
 */
export function sparseFftTracker(gpu: Context, options: SparseFftTrackerOptions): SparseFftTracker {
  return new SparseFftTracker(gpu, options);
}
