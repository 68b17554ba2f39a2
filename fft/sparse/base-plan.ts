import { checkOptions } from '../../src/core/arguments.js';
import type { Context } from '../../src/api/context.js';
import { runtimeOf } from '../../src/runtime/runtime.js';
import { BasePlan } from '../plans/base-plan.js';
import { Request, type SparseFftPlanOptions } from './problem.js';

/** What a plan and a tracker have. Neither holds memory on the device. */
export abstract class SparseBase extends BasePlan {
  private readonly checked: Request;

  /** @internal */
  constructor(call: string, gpu: Context, options: SparseFftPlanOptions, moreOptions: string[] = []) {
    runtimeOf(call, 'the first argument', gpu).checkAlive(call);
    checkOptions(call, options, ['n', 'k', 'seed', 'method', ...moreOptions]);
    const checked = new Request(call, options, gpu);
    super(gpu);
    this.checked = checked;
  }

  /** @internal */
  protected get request(): Request {
    this.checkAlive('execute');
    return this.checked;
  }
}
