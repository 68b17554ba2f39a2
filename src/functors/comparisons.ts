/**
 * Built-in comparisons. Composite types compare member by member, as words do in a dictionary. As in IEEE 754, a NaN
 * makes all but `notEqualTo` false; but as the `compare` of an algorithm, `less` and `greater` put NaN above all else.
 */
import type { ElementType } from '../types/element-type.js';
import { areEqual, comesBefore, nanTests } from '../types/order.js';
import type { Bool } from '../types/scalars.js';
import { code, list } from '../wgsl/code.js';
import type { Part } from '../wgsl/source.js';
import { defineBuiltin } from './builtin.js';
import type { Facts, GenericFunctor } from './callable.js';

/** A built-in functor that compares two values of the same type. */
export type Comparison = GenericFunctor<<T extends ElementType>(args: [T, T]) => Bool>;

function unlessNaN(type: ElementType, test: Part): Part {
  return list(
    [test, ...[...nanTests(type, 'a'), ...nanTests(type, 'b')].map((isNaN) => code`!${isNaN}`)],
    ' & ',
  );
}

/* @__NO_SIDE_EFFECTS__ */
function comparison(
  name: string,
  expression: (type: ElementType) => Part,
  order?: Facts['order'],
): Comparison {
  return defineBuiltin({
    name,
    arity: 2,
    compares: true,
    expression,
    facts: () => ({ order }),
  }) as Comparison;
}

export const less = comparison(
  'less',
  (type) => unlessNaN(type, code`${comesBefore(type)}(a, b)`),
  'ascending',
);
export const greater = comparison(
  'greater',
  (type) => unlessNaN(type, code`${comesBefore(type)}(b, a)`),
  'descending',
);
export const lessEqual = comparison('lessEqual', (type) =>
  unlessNaN(type, code`!${comesBefore(type)}(b, a)`),
);
export const greaterEqual = comparison('greaterEqual', (type) =>
  unlessNaN(type, code`!${comesBefore(type)}(a, b)`),
);
export const equalTo = comparison('equalTo', (type) => code`${areEqual(type)}(a, b)`);
export const notEqualTo = comparison('notEqualTo', (type) => code`!${areEqual(type)}(a, b)`);
