import type { Context } from '../../src/api/context.js';
import { ImpulseError, show } from '../../src/core/errors.js';
import { Callable } from '../../src/functors/callable.js';
import { fn } from '../../src/codegen/code.js';
import type { Emitter, Part } from '../../src/codegen/source.js';
import { checkCallback } from '../views/boundary.js';

/** A functor or, if it uses a vector, a function that makes one for each context. */
export type PerContext<F> = F | ((gpu: Context) => F);

/** @internal A plan's `load` or `store`, on whichever context takes a slab. */
export class Callback {
  /** The first context's functor. Those of the other contexts must have the same types. */
  readonly model: Callable;
  private readonly made = new WeakMap<Context, Callable>();

  constructor(
    private readonly call: string,
    private readonly name: 'load' | 'store',
    private readonly given: unknown,
    private readonly facesReals: boolean,
    first: Context,
  ) {
    this.model = this.on(first);
  }

  on(gpu: Context): Callable {
    const { call, name, given, made } = this;
    let functor = made.get(gpu);
    if (functor) return functor;
    const found: unknown = typeof given === 'function' ? (given as (gpu: Context) => unknown)(gpu) : given;
    checkCallback(call, name, found ?? null, this.facesReals);
    functor = found as Callable;
    if (!functor.returns || functor.argTypes.length === 0 || functor.argTypes.length > 2) {
      const problem = `${name} is ${show(functor)}; pass a functor that takes an element, and perhaps its index, and returns an element.`;
      throw new ImpulseError('type-mismatch', call, problem);
    }
    made.set(gpu, functor);
    return functor;
  }
}

/**
 * @internal Wraps a callback so that it receives the index in the whole array, which `index` computes from the slab's
 * `i`.
 */
export const withGlobalIndex = (callback: Callable | undefined, index: () => Part): Callable | undefined =>
  callback?.argTypes.length === 2 ? new GloballyIndexed(callback, index()) : callback;

class GloballyIndexed extends Callable {
  constructor(
    private readonly callback: Callable,
    private readonly index: Part,
  ) {
    super(callback.argTypes, callback.returns);
  }

  get [Symbol.toStringTag](): string {
    return show(this.callback);
  }

  parts(): readonly Part[] {
    return ['relocated', this.callback, this.index];
  }

  emit(out: Emitter): string {
    const { callback, index, argTypes, returns } = this;
    return out.text(
      fn(
        'with_global_index',
      )`(value: ${argTypes[0]}, i: u32) -> ${returns} { return ${callback}(value, ${index}); }`,
    );
  }
}
