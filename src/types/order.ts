/**
 * The order of any element type: member by member, with -0 equal to +0 and NaN after everything. Its code has no
 * branch, not even that of `&&`, since SwiftShader's time to compile a loop can double with each branch in it.
 */
import { code, fn, generated, list } from '../codegen/code.js';
import type { Part, Source } from '../codegen/source.js';
import { type ElementType, memberIn, type Order } from './element-type.js';

const hex = (word: number): string => `0x${word.toString(16)}u`;

/** Whether all the tests hold. Long lists are grouped, since compilers limit the depth of an expression. */
export function conjunction(tests: readonly Part[]): Part {
  if (tests.length <= 32) return list(tests, ' & ');
  const half = tests.length >> 1;
  return code`(${conjunction(tests.slice(0, half))}) & (${conjunction(tests.slice(half))})`;
}

/** Unsigned words, most significant first, that compare as the value that is stored in `words` does. */
export function keyOf(order: Order, words: readonly Part[]): Part[] {
  if (order.key) return order.key(words);
  const sign = 2 ** (order.bits - 1);
  const floatOrder = fn('float_order')`(bits: u32) -> u32 {
    // Both zeros meet in the middle, and every NaN comes last.
    let magnitude = bits & ${hex(sign - 1)};
    let key = select(${hex(sign)} + magnitude, ${hex(sign)} - magnitude, bits != magnitude);
    return select(key, ${hex(2 * sign - 1)}, magnitude > ${hex(order.infinity ?? 0)});
  }`;
  return [code`${floatOrder}(${words[0]})`];
}

function fromLeaves(type: ElementType, value: Part, take: (order: Order, words: Part[]) => Part[]): Part[] {
  const { order, members = [] } = type.traits;
  if (order) return take(order, type.traits.encode(value));
  return members.flatMap((member) => fromLeaves(member.type, memberIn(value, member), take));
}

/** The keys of the value's members, one after another. */
export const orderKey = (type: ElementType, value: Part): Part[] => fromLeaves(type, value, keyOf);

/** Conditions that each mean that the value holds a NaN. */
export const nanTests = (type: ElementType, value: Part): Part[] =>
  fromLeaves(type, value, (order, words) => (order.isNaN ? [order.isNaN(words)] : []));

/** `fn(a: T, b: T) -> bool`: whether `a` sorts before `b`. */
export const comesBefore = (type: ElementType): Source => generated(generateComesBefore, type);

/** `fn(a: T, b: T) -> bool`: what `equalTo` gives. */
export const areEqual = (type: ElementType): Source => generated(generateAreEqual, type);

function keyWords(type: ElementType): { declarations: Part; positions: number[] } {
  const [a, b] = [orderKey(type, 'a'), orderKey(type, 'b')];
  return {
    declarations: a.map((word, k) => [code`let a${k} = ${word};`, code`let b${k} = ${b[k]};`]),
    positions: [...a.keys()],
  };
}

function generateComesBefore(type: ElementType): Part {
  const { declarations, positions } = keyWords(type);
  const [last, ...earlier] = positions.toReversed();
  return fn('comes_before')`(a: ${type}, b: ${type}) -> bool {
    ${declarations}
    var is_before = (a${last} < b${last});
    ${earlier.map((k) => `is_before = select((a${k} < b${k}), is_before, a${k} == b${k});`)}
    return is_before;
  }`;
}

function generateAreEqual(type: ElementType): Part {
  const { declarations, positions } = keyWords(type);
  // Where the keys tie, a NaN in `b` means one in `a`.
  const tests = [
    ...positions.map((k) => `(a${k} == b${k})`),
    ...nanTests(type, 'a').map((isNaN) => code`!(${isNaN})`),
  ];
  return fn('are_equal')`(a: ${type}, b: ${type}) -> bool {
    ${declarations}
    return ${conjunction(tests)};
  }`;
}
