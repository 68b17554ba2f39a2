import type { BinaryOperator, UnaryOperator } from '../src/functors/arithmetic.js';
import { bind, type ResultFor } from '../src/functors/bind.js';
import { Callable, type Functor, type FunctorOf, Generic } from '../src/functors/callable.js';
import { checkView } from '../src/functors/nesting.js';
import { checkRange, type Mutable, type Range, type Readable, type Writable } from '../src/ranges/range.js';
import type { ComplexToComplex, ComplexToReal, RealsToComplex } from '../src/functors/complex-functions.js';
import type { Complex } from '../src/types/complex.js';
import type { ElementType } from '../src/types/element-type.js';
import type { FloatType } from '../src/types/number-types.js';
import { type Tuple, tuple } from '../src/types/tuple.js';
import { Mapped } from './mapped.js';

type FirstOf<T> = T extends Tuple<infer M> ? M[0] : never;

type PartOf<T> = T extends Complex<infer Part> ? Part : never;

/** The type that `F` gives for an element of `T`. */
export type Applied<F, T extends ElementType> = F extends UnaryOperator | ComplexToComplex
  ? T
  : F extends BinaryOperator
    ? FirstOf<T>
    : F extends ComplexToReal
      ? PartOf<T>
      : F extends RealsToComplex
        ? Complex<FirstOf<T>>
        : F extends Functor<never, infer R extends ElementType>
          ? R
          : never;

/**
 * `f` of each element, computed when it is read.
 *
 * @example
 * const energy = reduce(map(x, square));
 */
export function map<T extends ElementType, F extends FunctorOf<[T], ElementType>>(
  range: Readable<T>,
  f: F,
): Range<Applied<F, T>, true, false> {
  checkRange('map', 'the range', range, 'read');
  const { callee, returns } = bind('map', 'the functor', f, [range.type], 'value');
  return checkView('map', new Mapped(range, returns as ElementType, { read: callee }), callee) as never;
}

/** The element that supplies these arguments: the one argument, or a tuple of several. */
type Supplier<Args> = Args extends [infer Only extends ElementType]
  ? Only
  : Args extends ElementType[]
    ? Tuple<Args>
    : never;

/** The type of element that `F` turns into a `T`. */
export type Accepted<F, T extends ElementType> = F extends UnaryOperator | ComplexToComplex
  ? T
  : F extends BinaryOperator
    ? Tuple<[T, T]>
    : F extends ComplexToReal
      ? Complex<T>
      : F extends RealsToComplex
        ? Tuple<[PartOf<T>, PartOf<T>]>
        : F extends Functor<infer Args>
          ? Supplier<Args>
          : never;

/** The built-in functors on complex numbers that can give a `T`. */
type ComplexGiving<T> = T extends FloatType
  ? ComplexToReal
  : T extends Complex<FloatType>
    ? ComplexToComplex | RealsToComplex
    : never;

/**
 * Stores `f` of each value written to it.
 *
 * @example
 * inclusiveScan(x, mapOutput(y, functor({ sum: f32 }, f32)`sqrt(sum)`));
 */
export function mapOutput<
  T extends ElementType,
  F extends Functor<never, ResultFor<T>> | UnaryOperator | BinaryOperator | ComplexGiving<T>,
>(range: Writable<T>, f: F): Range<Accepted<F, T>, false, true> {
  checkRange('mapOutput', 'the range', range, 'write');
  const functor: unknown = f instanceof Generic ? f.returning('mapOutput', range.type) : f;
  const args = functor instanceof Callable ? functor.argTypes : [];
  const type = args.length > 1 ? tuple(...args) : (args.at(0) ?? range.type);
  const write = bind('mapOutput', 'the functor', functor, [type], range.type).callee;
  return checkView('mapOutput', new Mapped(range, type, { write }), write) as never;
}

/**
 * `map` and `mapOutput` in one: loads give `read` of the element, and stores put back `write` of the value.
 *
 * @example
 * sort(mapInputOutput(codes, decode, encode));
 */
export function mapInputOutput<T extends ElementType, F extends FunctorOf<[T], ElementType>>(
  range: Mutable<T>,
  read: F,
  write: NoInfer<FunctorOf<[Applied<F, T>], ResultFor<T>>>,
): Range<Applied<F, T>, true, true> {
  checkRange('mapInputOutput', 'the range', range, 'read write');
  const { callee, returns } = bind('mapInputOutput', 'read', read, [range.type], 'value');
  const type = returns as ElementType;
  const inverse = bind('mapInputOutput', 'write', write, [type], range.type).callee;
  const view = new Mapped(range, type, { read: callee, write: inverse });
  return checkView('mapInputOutput', view, [callee, inverse]) as never;
}
