/** Reductions and scans with a functor fused in front. Each is the plain algorithm on a `map`. */
import type { Applied } from '../../iterators/map.js';
import { Mapped } from '../../iterators/mapped.js';
import { Zipped } from '../../iterators/zip.js';
import { type BinaryOperator, multiplies } from '../../src/functors/arithmetic.js';
import type { ResultFor } from '../../src/functors/bind.js';
import type { FunctorOf } from '../../src/functors/callable.js';
import type { Range, Readable, Writable } from '../../src/ranges/range.js';
import type { Scalar } from '../../src/ranges/scalar.js';
import type { ElementType } from '../../src/types/element-type.js';
import type { Tuple } from '../../src/types/tuple.js';
import { fn } from '../../src/codegen/code.js';
import { scanInto } from '../dispatch/scan.js';
import { Arguments, OVERWRITES_IN_PLACE } from '../arguments/arguments.js';
import { REDUCTION_OPTIONS, reductionArgument, type FoldOptions } from '../arguments/reduction.js';
import { reduceToScalar } from '../dispatch/reduce.js';

/**
 * Folds `f` of each element. `init` does not pass through `f`.
 *
 * @example
 * const energy = await transformReduce(x, square);
 */
export function transformReduce<T extends ElementType, F extends FunctorOf<[T], ElementType>>(
  input: Readable<T>,
  f: F,
  options: NoInfer<FoldOptions<Applied<F, T>>> = {},
): Scalar<Applied<F, T>> {
  const args = new Arguments('transformReduce', options, REDUCTION_OPTIONS);
  args.input('input', input);
  const { callee, returns } = args.functor('the functor', f, [input.type], 'value');
  const terms = new Mapped(input, returns as ElementType, { read: callee });
  const reduction = reductionArgument(args, options, terms.type);
  return args.run((call) => reduceToScalar(call, terms, input, reduction));
}

/** Options of `innerProduct`, whose `product` gives values of `R`. */
export interface InnerProductOptions<F, R extends ElementType> extends FoldOptions<R> {
  /** Combines an element of each range. The default is `multiplies`, which does not conjugate. */
  product?: F;
}

/**
 * Folds the products of corresponding elements: by default, the dot product.
 *
 * @example
 * const distance = await innerProduct(x, y, { product: functor({ a: f32, b: f32 }, f32)`abs(a - b)`, op: maximum });
 */
export function innerProduct<
  A extends ElementType,
  B extends ElementType,
  F extends FunctorOf<[A, B], ElementType> | BinaryOperator = BinaryOperator,
>(
  a: Readable<A>,
  b: Readable<B>,
  options: InnerProductOptions<F, NoInfer<Applied<F, Tuple<[A, B]>>>> = {},
): Scalar<Applied<F, Tuple<[A, B]>>> {
  const args = new Arguments('innerProduct', options, ['product', ...REDUCTION_OPTIONS]);
  const members = [args.input('a', a), args.input('b', b)];
  const pairs = new Zipped(members, args.extent(members));
  const { callee, returns } = args.functor(
    'product',
    options.product ?? multiplies,
    [a.type, b.type],
    'value',
  );
  const read = fn('product')`(pair: ${pairs.type}) -> ${returns} { return ${callee}(pair._0, pair._1); }`;
  const terms = new Mapped(pairs, returns as ElementType, { read });
  const reduction = reductionArgument(args, options, terms.type);
  return args.run((call) => reduceToScalar(call, terms, pairs, reduction));
}

/** The `inclusiveScan` of `f` of each element. `init` does not pass through `f`. It may run in place. */
export function transformInclusiveScan<I extends ElementType, O extends ElementType>(
  input: Readable<I>,
  output: Writable<O>,
  f: NoInfer<FunctorOf<[I], ResultFor<O>>>,
  options: NoInfer<FoldOptions<O>> = {},
): void {
  transformScan('transformInclusiveScan', 'inclusive', input, output, f, options);
}

/** The `exclusiveScan` of `f` of each element. `init` does not pass through `f`. It may run in place. */
export function transformExclusiveScan<I extends ElementType, O extends ElementType>(
  input: Readable<I>,
  output: Writable<O>,
  f: NoInfer<FunctorOf<[I], ResultFor<O>>>,
  options: NoInfer<FoldOptions<O>> = {},
): void {
  transformScan('transformExclusiveScan', 'exclusive', input, output, f, options);
}

function transformScan<O extends ElementType>(
  name: string,
  kind: 'inclusive' | 'exclusive',
  input: Range,
  output: Range,
  f: unknown,
  options: FoldOptions<O>,
): void {
  const args = new Arguments(name, options, REDUCTION_OPTIONS);
  args.input('input', input);
  const { type } = args.output('output', output);
  const { callee } = args.functor('the functor', f, [input.type], type);
  const reduction = reductionArgument(args, options, type);
  const extent = args.extent([input], output);
  args.run((call) => {
    scanInto(call, new Mapped(input, type, { read: callee }), extent, reduction, output, kind);
  }, OVERWRITES_IN_PLACE);
}
