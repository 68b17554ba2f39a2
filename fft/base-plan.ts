import type { Context } from '../src/context.js';
import { ImpulseError } from '../src/errors.js';
import { explain } from './planning/explain.js';
import { type PlanNode, workBytesOf } from './planning/problem.js';

/** What all plans have. Making one allocates nothing on the device. */
export abstract class BasePlan implements Disposable {
  /** The most work memory that `execute` takes, from the context's pool or from a `workArea`. */
  readonly workBytes: number;
  private destroyed = false;

  /** @internal */
  constructor(
    /** @internal */
    protected readonly context: Context,
    private readonly title: string,
    private readonly root: PlanNode,
    /** What runs in the other direction, which may need more memory. */
    reverse = root,
  ) {
    this.workBytes = Math.max(workBytesOf(root), workBytesOf(reverse));
    context.runtime.scopes.track(this);
  }

  /** The passes, their radices, the bytes that they move and the memory that they need, as text. */
  explain(): string {
    return explain(`${this.title}, ${this.context.kernels} kernels`, this.root);
  }

  /** Ends the plan. Its tables and scratch belong to the context's bounded cache, so forgetting this leaks nothing. */
  destroy(): void {
    this.destroyed = true;
  }

  [Symbol.dispose](): void {
    this.destroy();
  }

  /** @internal */
  protected checkAlive(call: string): void {
    if (this.destroyed) throw new ImpulseError('destroyed', call, 'the plan was destroyed; make a new one.');
  }
}
