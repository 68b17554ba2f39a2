/** Positions of extreme elements, in sorting order: NaN is larger than everything. */
import { Computed } from '../../iterators/computed.js';
import { Mapped } from '../../iterators/mapped.js';
import { type Call, zeroedScalar } from '../../src/call/call.js';
import type { Range, Readable } from '../../src/ranges/range.js';
import type { Scalar } from '../../src/ranges/scalar.js';
import { onBits } from '../../src/types/bits.js';
import { type ElementType, typedValue } from '../../src/types/element-type.js';
import { bool, type U32, u32 } from '../../src/types/scalars.js';
import { tuple } from '../../src/types/tuple.js';
import { code, fn, list } from '../../src/codegen/code.js';
import type { Source } from '../../src/codegen/source.js';
import { reduceInto } from '../dispatch/reduce.js';
import { Arguments } from '../arguments/arguments.js';
import { type CompareOptions, orderOf, swapped } from '../arguments/comparator.js';
import { type ScalarPair, scalarPair } from '../dispatch/lengths.js';

/**
 * The position of the first smallest element, or 0 in an empty range. By default it passes over NaN.
 *
 * @example
 * await minElement(gpu.vector(f32, [3, 1, 2, 1])); // => 1
 */
export function minElement<T extends ElementType>(
  input: Readable<T>,
  options: NoInfer<CompareOptions<T>> = {},
): Scalar<U32> {
  const args = new Arguments('minElement', options, ['compare']);
  const before = orderOf(args, options, args.input('input', input).type);
  return args.run((call) => firstInEachOrder(call, input, [before])[0]);
}

/** The position of the first largest element, or 0 in an empty range. `compare` is still a less-than. By default NaN wins. */
export function maxElement<T extends ElementType>(
  input: Readable<T>,
  options: NoInfer<CompareOptions<T>> = {},
): Scalar<U32> {
  const args = new Arguments('maxElement', options, ['compare']);
  const before = orderOf(args, options, args.input('input', input).type);
  return args.run((call) => firstInEachOrder(call, input, [swapped(before, input.type)])[0]);
}

/**
 * `minElement` and `maxElement` in one pass.
 *
 * @example
 * const [coldest, hottest] = await minmaxElement(temperatures);
 */
export function minmaxElement<T extends ElementType>(
  input: Readable<T>,
  options: NoInfer<CompareOptions<T>> = {},
): ScalarPair {
  const args = new Arguments('minmaxElement', options, ['compare']);
  const before = orderOf(args, options, args.input('input', input).type);
  const [min, max] = args.run((call) => firstInEachOrder(call, input, [before, swapped(before, input.type)]));
  return scalarPair(min, max);
}

/** One reduction carries a leading element and its position for each order. Ties go to the left operand. */
function firstInEachOrder(call: Call, input: Range, orders: readonly Source[]): Scalar<U32>[] {
  const elements = input.bits();
  const Leader = tuple(elements.type, u32);
  const Leaders = tuple(...orders.map(() => Leader));
  const read = fn('as_leaders')`(item: ${elements.type}, i: u32) -> ${Leaders} {
    return ${Leaders}(${list(orders.map(() => code`${Leader}(item, i)`))});
  }`;
  const op = fn('keep_leaders')`(a: ${Leaders}, b: ${Leaders}) -> ${Leaders} {
    var leaders = a;
    ${orders.map((before, k) => code`if (${onBits(before, input.type, 2, bool)}(b._${k}._0, a._${k}._0)) { leaders._${k} = b._${k}; }`)}
    return leaders;
  }`;
  const positions = orders.map(() => zeroedScalar(call, u32));
  const store = positions.map(({ cell }, k) => code`${cell.store}(0u, value._${k}._1);`);
  reduceInto(
    call,
    new Mapped(elements, Leaders, { read, indexed: true, staysWide: true }),
    input,
    { type: Leaders, op, start: typedValue(Leaders), seeded: false },
    new Computed('positions', Leaders, { length: 1 }, { store }),
  );
  return positions;
}
