/** What is declared alike in a function and at module scope. */
import type { ConstAssertElem, ExpressionElem, TypedDeclElem } from 'wesl/core';
import type { Compilation } from './core/compilation.js';
import { fail } from './core/errors.js';
import { constantOf, typeOf, valueOf } from './expressions.js';
import { isConstructible, scalar, type Type } from './core/types.js';
import { concrete, toType, type Value } from './core/values.js';

interface Declaration {
  readonly name: TypedDeclElem;
  readonly init?: ExpressionElem;
}

export const declaredName = ({ name }: Declaration): string => name.decl.ident.originalName;

/** The initialiser, as the declared type if there is one. */
export function initialValue(compilation: Compilation, declaration: Declaration, evaluate = valueOf): Value {
  const { name, init } = declaration;
  const value = evaluate(
    compilation,
    init ?? fail(`'${declaredName(declaration)}' must have an initializer`),
  );
  return name.typeRef ? toType(value, typeOf(compilation, name.typeRef), 'the initializer') : value;
}

export function variableOf(
  compilation: Compilation,
  declaration: Declaration,
  evaluate = valueOf,
): { type: Type; value?: Value } {
  const { typeRef } = declaration.name;
  const value = declaration.init && concrete(initialValue(compilation, declaration, evaluate));
  const type = value?.type ?? typeOf(compilation, typeRef ?? fail('a var requires a type or an initializer'));
  return isConstructible(type) ? { type, value } : fail(`a var cannot have type '${type.name}'`);
}

export function checkAssertion(compilation: Compilation, { expression }: ConstAssertElem): void {
  const { parts } = toType(constantOf(compilation, expression), scalar('bool'), 'the assertion');
  if (!parts[0].value) fail('const assertion failed');
}
