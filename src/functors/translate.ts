/**
 * Turns a user's template into WGSL. It follows the declared types through the code, since WGSL's own cannot tell an
 * `f64` from a `vec2u`, or a complex number from a `vec2f`. It runs only when a kernel is built.
 */
import { Scalar } from '../ranges/scalar.js';
import { type ElementType, isElementType, TypedValue } from '../types/element-type.js';
import type { Emitter, Source } from '../codegen/source.js';
import type { UserCode } from '../codegen/user-code.js';
import { Callable, Generic } from './callable.js';
import { Capture } from './capture.js';
import { Fragment } from './fragment.js';
import { signatureOf } from './typing/calls.js';
import { Statements } from './typing/statements.js';
import { Refusal, Tokens } from './typing/tokens.js';
import { type Meaning, type Type, typeOf, type WideRules } from './typing/meanings.js';

/** The function that a template is the body of. The names of its arguments are the template's. */
export interface Frame {
  readonly argTypes: readonly ElementType[];
  readonly returns?: ElementType;
}

/** What each fragment declares, once it has been emitted. */
const declarations = /* @__PURE__ */ new WeakMap<UserCode, Meaning>();

export function translateBody(code: UserCode, out: Emitter, { argTypes, returns }: Frame): string {
  const types = argTypes.map(typeOf);
  const result = returns && typeOf(returns);
  const parameters = new Map(code.names.map((name, k) => [name, { type: types[k] }]));
  return translate(code, out, [...types, result], (reader) => {
    reader.body(parameters, result, result !== undefined && code.isExpression);
  }).print();
}

/** The text that follows the declaration's name. */
export function translateDeclaration(code: UserCode, out: Emitter): string {
  const tokens = translate(code, out, [], (reader) => declarations.set(code, reader.declaration()));
  return tokens.print(tokens.all[0].text === 'var' ? 5 : 2);
}

function translate(
  code: UserCode,
  out: Emitter,
  frame: (Type | undefined)[],
  read: (reader: Statements) => void,
): Tokens {
  const tokens = new Tokens(code, out, (value) => {
    if (value instanceof Fragment && value.template && !value.declares) return value.template;
    return value instanceof Generic ? '' : out.text(value);
  });
  const meanings = tokens.all.flatMap(({ interpolated }) => (interpolated ? [meaningOf(interpolated)] : []));
  const declared = [...frame, ...meanings.map(({ type, signature }) => type ?? signature?.returns)];
  const wide = out.key.filter(isElementType).flatMap(wideTypesIn).at(0);
  const rules = wide?.traits.rules as WideRules | undefined;
  try {
    if (!rules && declared.some((type) => type?.element && wideTypesIn(type.element).length > 0))
      tokens.refuse(
        { first: 0, last: 0 },
        `this code has a 64-bit type that the application never imports; import ${wide?.name} and use it here`,
      );
    read(new Statements({ tokens, out, rules, declared, defaultType: frame[0] }, meaningOf));
  } catch (error) {
    if (!(error instanceof Refusal || error instanceof RangeError)) throw error;
    const refusal =
      error instanceof Refusal
        ? error
        : new Refusal('the code is nested too deeply', tokens.all[0].origin, true);
    // Where no result depends on the types, the compiler has the last word on syntax.
    if (!refusal.isSyntax || rules || meanings.some(({ generic }) => generic)) refuse(out, refusal);
  }
  return tokens;
}

/** Makes the kernel fail to compile, so that the problem is reported wherever a compiler's would be. */
function refuse(out: Emitter, { origin, message: problem }: Refusal): void {
  out.declare('const', 'refused', `${out.origin({ ...origin, problem })} = ; // ${problem}\n`);
}

function wideTypesIn(type: ElementType): ElementType[] {
  const { members } = type.traits;
  if (members) return members.flatMap((member) => wideTypesIn(member.type));
  return typeOf(type).wide ? [type] : [];
}

function meaningOf(value: Source): Meaning {
  if (isElementType(value)) return { type: typeOf(value), isType: true };
  if (value instanceof TypedValue || value instanceof Scalar)
    return { type: typeOf(value.type as ElementType) };
  if (value instanceof Generic) return { generic: value };
  if (value instanceof Callable) return { signature: signatureOf(value) };
  if (value instanceof Capture) return { signature: { ...signatureOf(value), isIndexed: true } };
  if (!(value instanceof Fragment)) return {};
  const { template, typing } = value;
  if (!typing) return (template && declarations.get(template)) ?? {};
  return isElementType(typing) ? { type: typeOf(typing) } : { signature: signatureOf(typing) };
}
