import type { Context } from '../../src/api/context.js';
import { ImpulseError } from '../../src/core/errors.js';
import { explain } from '../planning/explain.js';
import { type PlanNode, workBytesOf } from '../solvers/problem.js';

/** What all plans have. Making one allocates nothing on the device. */
export abstract class BasePlan implements Disposable {
  /** @internal */
  protected readonly context: Context;
  private destroyed = false;

  /** @internal */
  constructor(context: Context) {
    this.context = context;
    context.runtime.scopes.track(this);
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

/** A plan whose passes are known when it is made. */
export abstract class SolvedPlan extends BasePlan {
  /** The most work memory that `execute` takes, from the context's pool or from a `workArea`. */
  readonly workBytes: number;

  /** @internal */
  constructor(
    context: Context,
    private readonly title: string,
    private readonly root: PlanNode,
    /** What runs in the other direction, which may need more memory. */
    reverse = root,
  ) {
    super(context);
    this.workBytes = Math.max(workBytesOf(root), workBytesOf(reverse));
  }

  /** The passes, their radices, the bytes that they move and the memory that they need, as text. */
  explain(): string {
    return explain(`${this.title}, ${this.context.kernels} kernels`, this.root);
  }
}
