/** Searches of a sorted range, for one value or for each of a range of values. */
import { Mapped } from '../../iterators/mapped.js';
import type { CallOptions } from '../../src/api/context.js';
import { Range, type Readable, sizeOf, type Writable } from '../../src/ranges/range.js';
import type { Operand, Scalar } from '../../src/ranges/scalar.js';
import type { ElementType } from '../../src/types/element-type.js';
import { type Bool, bool, type U32, u32 } from '../../src/types/scalars.js';
import { code, fn } from '../../src/codegen/code.js';
import type { Source } from '../../src/codegen/source.js';
import { moveElements } from '../dispatch/for-each.js';
import { Arguments, OVERWRITES } from '../arguments/arguments.js';
import { lowerBoundIn, upperBoundIn } from '../kernels/bisection.js';
import { ORDER_OPTIONS, orderOf, type OrderOptions } from '../arguments/comparator.js';
import { evaluate, type ScalarPair, scalarPair } from '../dispatch/lengths.js';

/**
 * The first position at which `value` could be inserted into `sorted` without breaking its order.
 *
 * @example
 * await lowerBound(gpu.vector(u32, [10, 20, 20, 30]), 20); // => 1
 */
export function lowerBound<T extends ElementType>(
  sorted: Readable<T>,
  value: NoInfer<Operand<T>>,
  options?: NoInfer<OrderOptions<T>>,
): Scalar<U32>;
/** The lower bound of each of `values`, which need not be sorted. */
export function lowerBound<T extends ElementType>(
  sorted: Readable<T>,
  values: Readable<NoInfer<T>>,
  output: Writable<U32>,
  options?: NoInfer<OrderOptions<T>>,
): void;
export function lowerBound(sorted: Range, ...rest: unknown[]): unknown {
  return search('lowerBound', u32, lowerBoundIn, sorted, rest);
}

/** The last position at which `value` could be inserted into `sorted` without breaking its order. */
export function upperBound<T extends ElementType>(
  sorted: Readable<T>,
  value: NoInfer<Operand<T>>,
  options?: NoInfer<OrderOptions<T>>,
): Scalar<U32>;
/**
 * The upper bound of each of `values`, which need not be sorted.
 *
 * @example
 * upperBound(edges, samples, bins);
 */
export function upperBound<T extends ElementType>(
  sorted: Readable<T>,
  values: Readable<NoInfer<T>>,
  output: Writable<U32>,
  options?: NoInfer<OrderOptions<T>>,
): void;
export function upperBound(sorted: Range, ...rest: unknown[]): unknown {
  return search('upperBound', u32, upperBoundIn, sorted, rest);
}

/** Whether `sorted` has an element that comes neither before nor after `value`. */
export function binarySearch<T extends ElementType>(
  sorted: Readable<T>,
  value: NoInfer<Operand<T>>,
  options?: NoInfer<OrderOptions<T>>,
): Scalar<Bool>;
/** Whether `sorted` has each of `values`, which need not be sorted. */
export function binarySearch<T extends ElementType>(
  sorted: Readable<T>,
  values: Readable<NoInfer<T>>,
  output: Writable<Bool>,
  options?: NoInfer<OrderOptions<T>>,
): void;
export function binarySearch(sorted: Range, ...rest: unknown[]): unknown {
  return search('binarySearch', bool, containedIn, sorted, rest);
}

/**
 * The lower and upper bounds of `value`, between which lie the elements that tie with it.
 *
 * @example
 * await equalRange(gpu.vector(u32, [10, 20, 20, 30]), 20); // => [1, 3]
 */
export function equalRange<T extends ElementType>(
  sorted: Readable<T>,
  value: NoInfer<Operand<T>>,
  options: NoInfer<OrderOptions<T>> = {},
): ScalarPair {
  const [lower, upper] = searchOne('equalRange', u32, [lowerBoundIn, upperBoundIn], sorted, value, options);
  return scalarPair(lower, upper);
}

/** Makes an `fn(value: T, first: u32, end: u32) -> Result`. */
type Search = (sorted: Range, before: Source) => Source;

type Options = CallOptions & { compare?: unknown; descending?: unknown };

function containedIn(sorted: Range, before: Source): Source {
  return fn('contains')`(value: ${sorted.type}, first: u32, end: u32) -> bool {
    let position = ${lowerBoundIn(sorted, before)}(value, first, end);
    return position < end && !${before}(value, ${sorted.load}(position));
  }`;
}

function search(
  name: string,
  result: ElementType,
  how: Search,
  sorted: Range,
  rest: unknown[],
): Scalar | undefined {
  if (!(rest[0] instanceof Range || rest[1] instanceof Range)) {
    return searchOne(name, result, [how], sorted, rest[0], rest[1] as Options | undefined)[0];
  }
  const [values, output, options = {}] = rest as [Range, Range, Options?];
  const args = new Arguments(name, options, ORDER_OPTIONS);
  const { type } = args.input('sorted', sorted);
  const extent = args.extent([args.input('values', values, type)], args.output('output', output, result));
  const read = fn('search')`(value: ${type}) -> ${result} {
    return ${how(sorted, orderOf(args, options, type))}(value, 0u, ${sizeOf(sorted)});
  }`;
  args.run((call) => {
    moveElements(call, new Mapped(values, result, { read }), output, extent);
  }, OVERWRITES);
  return undefined;
}

function searchOne<R extends ElementType>(
  name: string,
  result: R,
  searches: readonly Search[],
  sorted: Range,
  value: unknown,
  options: Options = {},
): Scalar<R>[] {
  const args = new Arguments(name, options, ORDER_OPTIONS);
  const { type } = args.input('sorted', sorted);
  const wanted = args.operand('value', value, type);
  const before = orderOf(args, options, type);
  return args.run((call) =>
    searches.map((how) =>
      evaluate(call, result, code`${how(sorted, before)}(${wanted}, 0u, ${sizeOf(sorted)})`),
    ),
  );
}
