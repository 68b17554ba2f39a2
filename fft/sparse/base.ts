import { checkOptions } from '../../src/arguments.js';
import { type Context, runtimeOf } from '../../src/context.js';
import { ImpulseError } from '../../src/errors.js';
import { Request, type SparseFftPlanOptions } from './request.js';

/** What a plan and a tracker have. Neither holds memory on the device. */
export abstract class SparseBase implements Disposable {
  private readonly checked: Request;
  private destroyed = false;

  /** @internal */
  constructor(call: string, gpu: Context, options: SparseFftPlanOptions, moreOptions: string[] = []) {
    const runtime = runtimeOf(call, 'the first argument', gpu);
    runtime.checkAlive(call);
    checkOptions(call, options, ['n', 'k', 'seed', 'method', ...moreOptions]);
    this.checked = new Request(call, options, gpu);
    runtime.scopes.track(this);
  }

  /** Ends it. Its filter and scratch belong to the context's bounded cache, so forgetting this leaks nothing. */
  destroy(): void {
    this.destroyed = true;
  }

  [Symbol.dispose](): void {
    this.destroy();
  }

  /** @internal */
  protected get request(): Request {
    if (this.destroyed) throw new ImpulseError('destroyed', 'execute', 'it was destroyed; make a new one.');
    return this.checked;
  }
}
