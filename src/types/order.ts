/** The order of any element type: member by member, with -0 equal to +0 and NaN after everything. */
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

/** `fn(a: T, b: T) -> bool` */
export const comesBefore = (type: ElementType): Source => generated(generateComesBefore, type);

function generateComesBefore(type: ElementType): Part {
  const [a, b] = [orderKey(type, 'a'), orderKey(type, 'b')];
  const last = a.length - 1;
  return fn('comes_before')`(a: ${type}, b: ${type}) -> bool {
    ${a.slice(0, last).map((key, k) => code`if (${key} != ${b[k]}) { return ${key} < ${b[k]}; }`)}
    return ${a[last]} < ${b[last]};
  }`;
}

/** Whether neither of `a` and `b` comes before the other. */
export function tie(type: ElementType): Part {
  const b = orderKey(type, 'b');
  return list(
    orderKey(type, 'a').map((key, k) => code`${key} == ${b[k]}`),
    ' && ',
  );
}
