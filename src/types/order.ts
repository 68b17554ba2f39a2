/**
 * The order of any element type: member by member, with -0 equal to +0 and NaN after everything. Its code has no
 * branch, not even that of `&&`, since SwiftShader's time to compile a loop can double with each branch in it.
 */
import { code, fn, generated, list } from '../wgsl/code.js';
import type { Part, Source } from '../wgsl/source.js';
import type { ElementType, Order } from './element-type.js';

function fromLeaves(type: ElementType, value: Part, take: (order: Order, words: Part[]) => Part[]): Part[] {
  const { order, members = [] } = type.traits;
  if (order) return take(order, type.traits.encode(value));
  return members.flatMap((member) => fromLeaves(member.type, code`${value}.${member.name}`, take));
}

/** Unsigned words, most significant first, that compare as the value does. */
export const orderKey = (type: ElementType, value: Part): Part[] =>
  fromLeaves(type, value, (order, words) => order.key(words));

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
  const verdict = positions.reduceRight(
    (rest, k) => (rest ? `select((a${k} < b${k}), ${rest}, a${k} == b${k})` : `(a${k} < b${k})`),
    '',
  );
  return fn('comes_before')`(a: ${type}, b: ${type}) -> bool {
    ${declarations}
    return ${verdict};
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
    return ${list(tests, ' & ')};
  }`;
}
