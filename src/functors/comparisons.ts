/**
 * Built-in comparisons. Composite types compare member by member, as words do in a dictionary. As in IEEE 754, a NaN
 * makes all but `notEqualTo` false; but as the `compare` of an algorithm, `less` and `greater` put NaN above all else.
 */
import type { ElementType } from '../types/element-type.js';
import { areEqual, comesBefore, conjunction, nanTests } from '../types/order.js';
import { type Bool, bool } from '../types/scalars.js';
import { code } from '../codegen/code.js';
import type { Part } from '../codegen/source.js';
import { defineBuiltin } from './builtin.js';
import type { Facts, GenericFunctor } from './callable.js';

/** A built-in functor that compares two values of the same type. */
export type Comparison = GenericFunctor<<T extends ElementType>(args: [T, T]) => Bool>;

function unlessNaN(type: ElementType, test: Part): Part {
  const nans = [...nanTests(type, 'a'), ...nanTests(type, 'b')];
  return conjunction([test, ...nans.map((isNaN) => code`!${isNaN}`)]);
}

function comparison(
  name: string,
  expression: (type: ElementType) => Part,
  order?: Facts['order'],
): Comparison {
  return defineBuiltin({
    name,
    arity: 2,
    returns: () => bool,
    expression,
    facts: () => ({ order }),
  }) as Comparison;
}

/** `a < b`, and the default order of every algorithm. */
export const less = /* @__PURE__ */ comparison(
  'less',
  (type) => unlessNaN(type, code`${comesBefore(type)}(a, b)`),
  'ascending',
);

/**
 * `a > b`
 *
 * @example
 * await minElement(gpu.vector(f32, [1, 3, 2]), { compare: greater }); // => 1
 */
export const greater = /* @__PURE__ */ comparison(
  'greater',
  (type) => unlessNaN(type, code`${comesBefore(type)}(b, a)`),
  'descending',
);
/** `a <= b` */
export const lessEqual = /* @__PURE__ */ comparison('lessEqual', (type) =>
  unlessNaN(type, code`!${comesBefore(type)}(b, a)`),
);
/** `a >= b` */
export const greaterEqual = /* @__PURE__ */ comparison('greaterEqual', (type) =>
  unlessNaN(type, code`!${comesBefore(type)}(a, b)`),
);
/** `a == b`, under which -0 equals +0 and a NaN equals nothing. */
export const equalTo = /* @__PURE__ */ comparison('equalTo', (type) => code`${areEqual(type)}(a, b)`);
/** `a != b` */
export const notEqualTo = /* @__PURE__ */ comparison('notEqualTo', (type) => code`!${areEqual(type)}(a, b)`);
