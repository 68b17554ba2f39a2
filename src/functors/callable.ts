import type { ElementType } from '../types/element-type.js';
import type { Tuple } from '../types/tuple.js';
import type { Emitter, Part } from '../codegen/source.js';

declare const signature: unique symbol;

/**
 * A WGSL function that algorithms and ranges can apply. TypeScript does not know the order of an object's keys, so
 * `Args` lists the argument types in any order, and the call checks the order.
 */
export interface Functor<Args = never, Returns = ElementType | undefined> {
  readonly [signature]: (args: Args) => Returns;
}

/** A built-in functor, which serves every element type that has the operation. */
export interface GenericFunctor<Signature> {
  readonly [signature]: Signature;
  /** The functor for one element type, to call from another functor. */
  of(type: ElementType): Functor;
}

type Spread<Args> = Args extends [infer First, ...infer Rest]
  ? [...(First extends Tuple<infer M> ? M : [First]), ...Spread<Rest>]
  : [];

/** A functor that takes `Args`, with the members of a zip either as one tuple or as separate arguments. */
export type FunctorOf<Args, Returns> = Functor<Args, Returns> | Functor<Spread<Args>, Returns>;

/** @internal What algorithms may assume about a functor. */
export interface Facts {
  readonly commutative?: boolean;
  /** Whether every grouping of the operands gives the same bits. */
  readonly exact?: boolean;
  /** Whether it is WGSL's `+` on `u32` or `i32`. */
  readonly addsWords?: boolean;
  /** As a JavaScript value. */
  readonly identity?: unknown;
  /** As a comparator, it asks for the type's own order. */
  readonly order?: 'ascending' | 'descending';
}

/** @internal A functor with definite types. It is emitted as the name of its function. */
export abstract class Callable {
  constructor(
    readonly argTypes: readonly ElementType[],
    readonly returns: ElementType | undefined,
    readonly facts: Facts = {},
  ) {}

  abstract get [Symbol.toStringTag](): string;
  abstract parts(): readonly Part[];
  abstract emit(out: Emitter): string;
}

/** @internal A functor that becomes a `Callable` once its element type is known. */
export abstract class Generic {
  constructor(readonly arity: number) {}

  abstract get [Symbol.toStringTag](): string;
  abstract instantiate(call: string, type: ElementType): Callable;

  /** The instance to use where only the type of the result is known. */
  returning(call: string, result: ElementType): Callable {
    return this.instantiate(call, result);
  }

  parts(): readonly Part[] {
    return ['generic', this[Symbol.toStringTag]];
  }

  emit(): string {
    throw new TypeError('A built-in functor is emitted only once it has a type.');
  }
}
