/** Members, swizzles and indices, of values and of references alike. */
import { bitsOf } from '../ir/constant-folding.js';
import { isConstant } from '../ir/program.js';
import type { Compilation } from './core/compilation.js';
import { fail } from './core/errors.js';
import {
  allocate,
  atAddress,
  elementOf,
  initialise,
  load,
  partOf,
  type Reference,
} from './core/references.js';
import { isInteger, type Type, vector } from './core/types.js';
import { concrete, derived, runtimeValue, slice, type Value } from './core/values.js';

/** What an expression gives. A reference is read only if its value is wanted. */
export type Operand = Value | Reference;

export const isReference = (operand: Operand): operand is Reference => 'place' in operand;

/** Members and indices reach through a pointer. */
const pointee = (operand: Operand): Operand => (isReference(operand) ? operand : (operand.target ?? operand));

const part = (whole: Operand, type: Type, start: number): Operand =>
  isReference(whole) ? partOf(whole, type, start) : slice(whole, type, start);

export function member({ code }: Compilation, base: Operand, name: string): Operand {
  const whole = pointee(base);
  const { type } = whole;
  if (type.form === 'struct') {
    const found =
      type.members.find((each) => each.name === name) ?? fail(`struct member '${name}' not found`);
    return part(whole, found.type, found.start);
  }
  if (type.form !== 'vector' || !type.kind)
    return fail(`cannot index into expression of type '${type.name}'`);
  const letters = ('xyzw'.includes(name[0]) ? 'xyzw' : 'rgba').slice(0, type.size);
  const picks = name.split('').map((letter) => letters.indexOf(letter));
  if (picks.length > 4 || picks.includes(-1)) fail(`invalid vector swizzle '${name}' of '${type.name}'`);
  if (picks.length === 1) return part(whole, type.element, picks[0]);
  const value = isReference(whole) ? load(code, whole) : whole;
  return derived(
    vector(type.kind, picks.length),
    picks.map((k) => value.parts[k]),
    [value],
  );
}

export function indexed(compilation: Compilation, base: Operand, index: Value): Operand {
  const { code, layout } = compilation;
  const unsettled = pointee(base);
  const whole = isReference(unsettled) || index.isConst ? unsettled : concrete(unsettled);
  const { type } = whole;
  if (!('element' in type)) return fail(`cannot index type '${type.name}'`);
  if (index.type.form !== 'scalar' || !isInteger(index.type.kind))
    fail(`index must be of type 'i32' or 'u32', found: '${index.type.name}'`);
  const [{ value }] = index.parts;
  if (index.isConst && (value < 0 || value >= (type.count || Infinity)))
    fail(`index ${value} out of bounds of '${type.name}'`);
  const position = code.convert('u32', index.parts[0]);
  if (isReference(whole)) return elementOf(compilation, whole, type, position);
  if (isConstant(position)) {
    const { parts } = slice(
      whole,
      type.element,
      Math.min(Number(position.value), type.count - 1) * type.element.size,
    );
    return derived(type.element, parts, [whole, index]);
  }
  // A value is indexed as a variable would be. A table of constants is set up once, and not by each invocation.
  const isTable = type.form === 'array' && whole.parts.every(isConstant);
  const copy = isTable
    ? atAddress(type, 'function', layout.constant(whole.parts.map(bitsOf)))
    : allocate(compilation, type, 'function', true);
  if (!isTable) initialise(code, copy, whole);
  compilation.spend(type.size >> (isTable ? 4 : 0));
  return runtimeValue(type.element, load(code, elementOf(compilation, copy, type, position)).parts);
}
