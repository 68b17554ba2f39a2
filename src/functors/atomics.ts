/** Atomic updates of a range's elements. Memory is bound as unsigned words, so some are loops of compare-and-swap. */
import { ImpulseError } from '../core/errors.js';
import { code, fn, generated, list } from '../codegen/code.js';
import type { Access, Part } from '../codegen/source.js';
import { checkRange, type Mutable, type Range } from '../ranges/range.js';
import type { ElementType, Order } from '../types/element-type.js';
import { keyOf } from '../types/order.js';
import { type F32, f32, type I32, i32, type U32, u32 } from '../types/scalars.js';
import { boundsCheck, Capture, strayStore } from './capture.js';

const FLOAT_OPERATIONS = ['add', 'sub', 'min', 'max', 'exchange'] as const;
const INTEGER_OPERATIONS = [...FLOAT_OPERATIONS, 'and', 'or', 'xor', 'compareExchange'] as const;

type Operation = (typeof INTEGER_OPERATIONS)[number];

const operandsOf = (operation: Operation): string[] =>
  operation === 'compareExchange' ? ['expected', 'value'] : ['value'];

/**
 * In a functor, `${atomics(range).add}(i, value)` updates an element atomically and returns its old value.
 * The range is a vector of `u32`, `i32` or `f32`, or a slice, stride, permutation or field of one.
 * `compareExchange(i, expected, value)` stores `value` if the element equals `expected`, and never fails spuriously.
 *
 * @example
 * const votes = gpu.vector(u32, 2);
 * forEach(gpu.vector(u32, [1, 0, 1]), functor({ choice: u32 })`${atomics(votes).add}(choice, 1u)`);
 * await votes.read(); // => [1, 2]
 */
export function atomics(
  range: Mutable<U32> | Mutable<I32>,
): Record<'add' | 'sub' | 'min' | 'max' | 'and' | 'or' | 'xor' | 'exchange' | 'compareExchange', Capture>;
/**
 * Atomic updates of floats. A sum is rounded in the order that the additions happen, which varies from run to run.
 * `min` and `max` follow the sorting order, as `minimum` and `maximum` do.
 */
export function atomics(
  range: Mutable<F32> | Mutable<U32> | Mutable<I32>,
): Record<'add' | 'sub' | 'min' | 'max' | 'exchange', Capture>;
export function atomics(range: Range): Record<string, Capture> {
  const { type, addressable } = checkRange('atomics', 'the range', range, 'read write');
  const isWord = type === u32 || type === i32 || type === f32;
  if (!isWord || !addressable) {
    const found = isWord ? `is a computed view of ${type.name}` : `holds ${type.name}`;
    const problem = `the range ${found}; pass u32, i32 or f32 elements that are in memory, such as a field of a vector.`;
    throw new ImpulseError('type-mismatch', 'atomics', problem);
  }
  const check = boundsCheck(range, 'i', code`return ${type}();`, strayStore);
  const capture = (operation: Operation): Capture =>
    new Capture(range, generated(generateAtomic, operation, range, check), {
      writes: true,
      argTypes: [u32, ...operandsOf(operation).map(() => type)],
      returns: type,
    });
  const operations = type === f32 ? FLOAT_OPERATIONS : INTEGER_OPERATIONS;
  return Object.fromEntries(operations.map((operation) => [operation, capture(operation)]));
}

/** `fn(i: u32, …operands) -> T`. `check` returns early if `i` is out of range. */
function generateAtomic(operation: Operation, range: Range, check: Part): Part {
  const { type } = range;
  const { traits } = type;
  const apply = (access: Access, operands?: Part): Part => range.atomic?.(access, 'i', operands);
  const [word] = traits.encode('value');
  const updated = updatedWord(operation, type, { old: 'old', value: 'value', expected: 'expected' });
  // The loop compares words, so it ends on a NaN too. naga wants a return after it.
  const update = updated
    ? code`var old = 0u;
      loop {
        old = ${apply('load')};
        let updated = ${updated};
        if (updated == old) { break; }
        if (${apply('atomicCompareExchangeWeak', 'old, updated')}) { break; }
      }`
    : code`let old = ${apply(`atomic${operation[0].toUpperCase()}${operation.slice(1)}`, word)};`;
  const parameters = list(operandsOf(operation).map((name) => code`${name}: ${type}`));
  return fn(
    operation === 'compareExchange' ? 'atomic_compare_exchange' : `atomic_${operation}`,
  )`(i: u32, ${parameters}) -> ${type} {
    ${check}
    ${update}
    return ${traits.decode(['old'])};
  }`;
}

/** The word that replaces the word `old`, or nothing if one of WGSL's atomics on unsigned words does the operation. */
function updatedWord(
  operation: Operation,
  type: ElementType,
  { old, value, expected }: Record<'old' | 'value' | 'expected', Part>,
): Part {
  const wordOf = (operand: Part): Part => type.traits.encode(operand)[0];
  const key = (word: Part): Part => keyOf(type.traits.order as Order, [word])[0];
  const replaceIf = (condition: Part): Part => code`select(${old}, ${wordOf(value)}, ${condition})`;
  if (operation === 'compareExchange') return replaceIf(code`${old} == ${wordOf(expected)}`);
  if (type !== u32 && (operation === 'min' || operation === 'max'))
    return replaceIf(code`${key(wordOf(value))} ${operation === 'min' ? '<' : '>'} ${key(old)}`);
  if (type === f32 && (operation === 'add' || operation === 'sub'))
    return wordOf(code`${type.traits.decode([old])} ${operation === 'add' ? '+' : '-'} ${value}`);
  return undefined;
}
