/** What is known about the expressions in a template. A type that is `undefined` is not known, and is never 64-bit. */
import { type ElementType, widen } from '../../types/element-type.js';
import { bool, f32, i32, u32 } from '../../types/scalars.js';
import type { Emitter, Part, Source } from '../../codegen/source.js';
import type { Span, Tokens } from './tokens.js';

/** The type of an expression. A pointer or an atomic has the type of what it holds. */
export interface Type {
  readonly name: string;
  /** Set if the type came from an element type, which says more than WGSL's does. */
  readonly element?: ElementType;
  /** For a 64-bit number, or a vector or complex number of them, the type of that number. */
  readonly wide?: ElementType;
  /** For one of WGSL's own vectors, how many components it has. */
  readonly lanes?: number;
  /** What indexing gives. */
  readonly item?: Type;
  readonly members?: ReadonlyMap<string, Type | undefined>;
}

export interface FunctionType {
  readonly parameters: readonly (Type | undefined)[];
  readonly returns?: Type;
  /** Whether the first parameter is an index into a range. */
  readonly isIndexed?: boolean;
}

/** The element types that a functor, or a function on a range, takes and returns. */
export interface Declared {
  readonly argTypes: readonly ElementType[];
  readonly returns: ElementType | undefined;
}

/** A built-in functor whose element type is still open. */
export interface Instantiable {
  /** Throws an `ImpulseError` if the type lacks the operation. */
  instantiate(call: string, type: ElementType): Declared & Source;
}

export type Constant = number | bigint;

/** What a name, an interpolation or an expression stands for. */
export interface Meaning {
  readonly type?: Type;
  /** Whether it is the type itself, rather than a value of it. */
  readonly isType?: boolean;
  readonly signature?: FunctionType;
  readonly generic?: Instantiable;
  /** The name of one of WGSL's own functions. */
  readonly builtin?: string;
  readonly constant?: Constant;
  /** Set for a 64-bit number that a literal, an operator or a conversion gave, which is never meant as mere bits. */
  computed?: boolean;
  /** The name of the function that made this `vec2u` from each word of a 64-bit number on its own. */
  readonly perWord?: string;
  /** For a `select` between literals, the two of them: they can still become 64-bit. */
  readonly choices?: readonly Value[];
  /** The declaration of the variable that it is, or is part of. */
  readonly variable?: Meaning;
}

export type Value = Meaning & Span;

/** The result of an operator or a call, with the function to call instead or the text that replaces it all. */
export interface Outcome extends Meaning {
  readonly callee?: Part;
  readonly text?: string;
}

/** The state of one template's translation. */
export interface Translation {
  readonly tokens: Tokens;
  readonly out: Emitter;
  /** Set if the kernel has a 64-bit type. */
  readonly rules?: WideRules;
  /** The type of a built-in functor whose arguments do not tell. */
  readonly defaultType?: Type;
  /** The types of the template's arguments, result and interpolations. */
  readonly declared: readonly (Type | undefined)[];
}

/** What 64-bit numbers add to WGSL. Their types bring it, so that an application without them does not load it. */
export interface WideRules {
  /** `f64`, `i64` or `u64`. */
  typeNamed(name: string): Type | undefined;
  vectorOf(scalar: ElementType, lanes: number): Type;
  parse(literal: string): Constant;
  /** An operator or a WGSL function on constants, unless there is no finite result. */
  fold(operation: string, operands: readonly Meaning[]): Constant | undefined;
  /** An operator or a WGSL function with a 64-bit operand. `asVector`: the result is used as a vector of `bool`. */
  operate(
    translation: Translation,
    operation: string,
    operands: readonly Value[],
    asVector?: boolean,
  ): Outcome;
  /** Fits a value that is passed, returned or assigned to the type that is wanted there. */
  coerce(translation: Translation, value: Value, wanted: Type | undefined): Meaning;
  /** A constructor call, if it converts to or from a 64-bit number. */
  convert(translation: Translation, type: Type, args: readonly Value[]): Outcome | undefined;
  /** The type for a built-in functor, if its arguments or the default type are 64-bit. */
  genericType(translation: Translation, callee: Value, args: readonly Value[]): Type | undefined;
}

export const ABSTRACT_INT: Type = { name: 'an integer literal' };
export const ABSTRACT_FLOAT: Type = { name: 'a float literal' };

export const isAbstract = (type: Type | undefined): boolean =>
  type === ABSTRACT_INT || type === ABSTRACT_FLOAT;

export const isScalar = (type: Type | undefined): boolean => type?.element?.traits.kind === 'scalar';

const types = /* @__PURE__ */ new WeakMap<ElementType, Type>();

/** Packed types count as the types that they are computed in. */
export function typeOf(given: ElementType): Type {
  const element = widen(given);
  let type = types.get(element);
  if (!type) types.set(element, (type = describe(element)));
  return type;
}

function describe(element: ElementType): Type {
  const { name, kind, size, members = [] } = element.traits;
  if (kind === 'scalar')
    return size === 8 ? { name, element, wide: element, item: typeOf(u32) } : { name, element };
  if (kind === 'array' || kind === 'matrix') return { name, element, item: typeOf(members[0].type) };
  const item = kind === 'vector' || kind === 'complex' ? typeOf(members[0].type) : undefined;
  if (item && !item.wide) return { name, element, item, lanes: members.length };
  return { name, element, wide: item?.wide, members: new Map(members.map((m) => [m.name, typeOf(m.type)])) };
}

export const vectorOf = (item: Type | undefined, lanes: number): Type => ({
  name: `vec${lanes}${item ? `<${item.name}>` : ''}`,
  item,
  lanes,
});

/** One of WGSL's scalars, by its name or by the suffix of its literals and vectors. */
export function scalarNamed(name: string): Type | undefined {
  const scalar = [f32, i32, u32, bool].find((type) => type.name === name || type.name[0] === name);
  return scalar && typeOf(scalar);
}

/** The type that a variable gets from a value. */
export const concrete = (type: Type | undefined): Type | undefined =>
  type === ABSTRACT_INT ? typeOf(i32) : type === ABSTRACT_FLOAT ? typeOf(f32) : type;

/** The type of a componentwise result: a vector before a scalar, and a scalar before a literal. */
export function commonType(operands: readonly Meaning[]): Type | undefined {
  const all = operands.map(({ type }) => type);
  if (all.some((type) => !type || (type.item && !type.lanes))) return undefined;
  return (
    all.find((type) => type?.lanes && type.element) ??
    all.find((type) => type?.lanes && type.item) ??
    all.find((type) => type?.lanes) ??
    all.find((type) => !isAbstract(type)) ??
    (all.includes(ABSTRACT_FLOAT) ? ABSTRACT_FLOAT : all[0])
  );
}

/** A field, a component or a swizzle. */
export function memberOf(type: Type | undefined, name: string): Type | undefined {
  if (!type || type.members) return type?.members?.get(name);
  if (name.length === 1) return type.item;
  return name.length === type.lanes ? type : vectorOf(type.item, name.length);
}
