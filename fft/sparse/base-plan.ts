import { checkOptions } from '../../src/core/arguments.js';
import type { Context } from '../../src/api/context.js';
import { runtimeOf } from '../../src/runtime/runtime.js';
import { BasePlan } from '../plans/base-plan.js';
import { SparseProblem, type SparseFftPlanOptions } from './problem.js';

/** The base of the sparse plan and the tracker. It holds their checked options, and no device memory. */
export abstract class SparseBasePlan extends BasePlan {
  private readonly checked: SparseProblem;

  /** @internal */
  constructor(call: string, gpu: Context, options: SparseFftPlanOptions, moreOptions: string[] = []) {
    runtimeOf(call, 'the first argument', gpu).checkAlive(call);
    checkOptions(call, options, ['n', 'k', 'seed', 'method', ...moreOptions]);
    const checked = new SparseProblem(call, options, gpu);
    super(gpu);
    this.checked = checked;
  }

  /** @internal */
  protected get problem(): SparseProblem {
    this.checkAlive('execute');
    return this.checked;
  }
}
