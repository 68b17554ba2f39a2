/** Built-in functors whose result has the type of their arguments. Structs, arrays and zips are treated member by member. */
import { type ElementType, memberIn, type Operator, type Traits } from '../types/element-type.js';
import { comesBefore } from '../types/order.js';
import { code, fn, list } from '../codegen/code.js';
import type { Part } from '../codegen/source.js';
import { defineBuiltin } from './builtin.js';
import type { GenericFunctor } from './callable.js';
import { floatRemainder } from './float-remainder.js';

/** A built-in functor from a value to another of the same type. */
export type UnaryOperator = GenericFunctor<<T extends ElementType>(args: [T]) => T>;

/** A built-in functor from two values to a third of the same type. */
export type BinaryOperator = GenericFunctor<<T extends ElementType>(args: [T, T]) => T>;

type Apply = (type: ElementType, a: Part, b: Part) => Part;

function memberwise(type: ElementType, a: Part, b: Part, apply: Apply): Part {
  const results = type.traits.members?.map((member) =>
    apply(member.type, memberIn(a, member), memberIn(b, member)),
  );
  return results && !results.includes(undefined) ? code`${type}(${list(results)})` : undefined;
}

function operate(operator: Operator): Apply {
  const apply: Apply = (type, a, b) => {
    const { operators } = type.traits;
    return operators ? operators[operator]?.(a, b) : memberwise(type, a, b, apply);
  };
  return apply;
}

/** The value whose every member is what `pick` gives for it. */
function filled(type: ElementType, pick: (traits: Traits) => unknown): unknown {
  const { traits } = type;
  return pick(traits) ?? traits.assemble?.(traits.members?.map((member) => filled(member.type, pick)) ?? []);
}

const hasNoFloats = ({ traits: { order, members } }: ElementType): boolean =>
  members?.every(({ type }) => hasNoFloats(type)) ?? !order?.isNaN;

const hasMatrix = ({ traits: { kind, members = [] } }: ElementType): boolean =>
  kind === 'matrix' || members.some(({ type }) => hasMatrix(type));

function operator(
  name: Operator,
  arity: 1 | 2,
  commutative = false,
  identity?: (traits: Traits) => unknown,
): unknown {
  return defineBuiltin({
    name,
    arity,
    expression: (type) => operate(name)(type, 'a', 'b'),
    facts: (type) => ({
      commutative: commutative && !(name === 'multiplies' && hasMatrix(type)),
      exact: commutative && hasNoFloats(type),
      addsWords: name === 'plus' && (type.traits.wgsl === 'u32' || type.traits.wgsl === 'i32'),
      identity: identity && filled(type, identity),
    }),
  });
}

/** WGSL's `select` for any type, since its own takes no structs. */
function selected(type: ElementType, a: Part, b: Part, takesB: Part): Part {
  if (!type.traits.members) return code`select(${a}, ${b}, ${takesB})`;
  return memberwise(type, a, b, (member, x, y) => selected(member, x, y, takesB));
}

/** The first or last of two in sorting order; of two that tie, the left one. Vectors go component by component. */
function extreme(name: 'minimum' | 'maximum'): unknown {
  const pick: Apply = (type, a, b) => {
    if (type.traits.kind === 'vector') return memberwise(type, a, b, pick);
    const choose = fn(name)`(a: ${type}, b: ${type}) -> ${type} {
      let takes_b = ${comesBefore(type)}(${name === 'minimum' ? 'b, a' : 'a, b'});
      return ${selected(type, 'a', 'b', 'takes_b')};
    }`;
    const native =
      type.traits.order && !type.traits.order.isNaN && type.traits.size === 4 && type.traits.flat;
    return code`${native ? name.slice(0, 3) : choose}(${a}, ${b})`;
  };
  return defineBuiltin({
    name,
    arity: 2,
    expression: (type) => pick(type, 'a', 'b'),
    facts: (type) => ({
      // Only floats can tie and yet differ.
      commutative: hasNoFloats(type),
      exact: true,
      identity: filled(type, ({ order }) => order?.[name === 'minimum' ? 'highest' : 'lowest']),
    }),
  });
}

const remainderOf: Apply = (type, a, b) =>
  type.traits.operators
    ? (floatRemainder(type, a, b) ?? type.traits.operators.modulus?.(a, b))
    : memberwise(type, a, b, remainderOf);

const allBits = ({ order, operators }: Traits): unknown =>
  operators?.bitAnd && order && (Number(order.lowest) < 0 ? -1 : order.highest);

/**
 * `a + b`. Like all built-in operators, it serves every type that has the operation, and treats structs and zips
 * member by member.
 *
 * @example
 * const x = gpu.vector(f32, [1, 2]);
 * transform(zip(x, gpu.vector(f32, [10, 20])), x, plus);
 * await x.read(); // => [11, 22]
 */
export const plus = /* @__PURE__ */ operator('plus', 2, true) as BinaryOperator;
/** `a - b` */
export const minus = /* @__PURE__ */ operator('minus', 2) as BinaryOperator;
/** `a * b`. For square matrices it is the matrix product. */
export const multiplies = /* @__PURE__ */ operator('multiplies', 2, true, ({ one }) => one) as BinaryOperator;
/** `a / b`. Integers round towards zero. */
export const divides = /* @__PURE__ */ operator('divides', 2) as BinaryOperator;
/** `a % b`, with the sign of `a`. For floats it is exact, as C's `fmod` is. */
export const modulus = /* @__PURE__ */ defineBuiltin({
  name: 'modulus',
  arity: 2,
  expression: (type) => remainderOf(type, 'a', 'b'),
}) as BinaryOperator;
/** `-a` */
export const negate = /* @__PURE__ */ operator('negate', 1) as UnaryOperator;
/** `abs(a)` */
export const absolute = /* @__PURE__ */ operator('absolute', 1) as UnaryOperator;
/** `sqrt(a)` */
export const squareRoot = /* @__PURE__ */ operator('squareRoot', 1) as UnaryOperator;
/** `a << b` */
export const shiftLeft = /* @__PURE__ */ operator('shiftLeft', 2) as BinaryOperator;
/** `a >> b`, which keeps the sign of a signed type. */
export const shiftRight = /* @__PURE__ */ operator('shiftRight', 2) as BinaryOperator;
/** `a & b` */
export const bitAnd = /* @__PURE__ */ operator('bitAnd', 2, true, allBits) as BinaryOperator;
/** `a | b` */
export const bitOr = /* @__PURE__ */ operator('bitOr', 2, true) as BinaryOperator;
/** `a ^ b` */
export const bitXor = /* @__PURE__ */ operator('bitXor', 2, true) as BinaryOperator;
/** `~a` */
export const bitNot = /* @__PURE__ */ operator('bitNot', 1) as UnaryOperator;
/** `a && b` */
export const logicalAnd = /* @__PURE__ */ operator(
  'logicalAnd',
  2,
  true,
  ({ order }) => order?.highest,
) as BinaryOperator;
/** `a || b` */
export const logicalOr = /* @__PURE__ */ operator('logicalOr', 2, true) as BinaryOperator;
/** `!a` */
export const logicalNot = /* @__PURE__ */ operator('logicalNot', 1) as UnaryOperator;

/** The smaller in sorting order, so it passes over NaN. Vectors go by component, structs and zips as a whole. */
export const minimum = /* @__PURE__ */ extreme('minimum') as BinaryOperator;

/**
 * The larger in sorting order, so NaN wins. Vectors go by component, structs and zips as a whole.
 *
 * @example
 * await reduce(gpu.vector(f32, [1, 3, 2]), { op: maximum }); // => 3
 */
export const maximum = /* @__PURE__ */ extreme('maximum') as BinaryOperator;

/** `a * a` */
export const square = /* @__PURE__ */ defineBuiltin({
  name: 'square',
  arity: 1,
  expression: (type) => operate('multiplies')(type, 'a', 'a'),
}) as UnaryOperator;

/** Its argument, unchanged. */
export const identity = /* @__PURE__ */ defineBuiltin({
  name: 'identity',
  arity: 1,
  expression: () => 'a',
}) as UnaryOperator;
