/** Checks an expression and writes its code, in one pass. */
import type { ExpressionElem, FunctionCallExpression, UnaryExpression } from 'wesl/core';
import type { Node } from '../ir/program.js';
import { indexed, isReference, member, type Operand } from './access.js';
import { callBuiltin } from './builtins/index.js';
import type { Compilation } from './core/compilation.js';
import { construct, inferredType } from './constructors.js';
import { fail } from './core/errors.js';
import { binary, unary } from './operators.js';
import { type Chain, chainOf, type Operator } from './precedence.js';
import { load } from './core/references.js';
import { predeclaredType, type Template } from './core/type-names.js';
import { isInteger, pointer, scalar, type Type } from './core/types.js';
import { checkConst, derived, literal, toType, type Value } from './core/values.js';

type Expression = ExpressionElem | Chain;

export function evaluate(compilation: Compilation, source: ExpressionElem): Operand {
  return compilation.at(source, () => evaluateNode(compilation, source));
}

export function valueOf(compilation: Compilation, source: Expression): Value {
  return compilation.at(source, () => {
    const operand = evaluateNode(compilation, source);
    const value = isReference(operand) ? load(compilation.code, operand) : operand;
    if (value.type.form === 'void') fail('the function does not return a value');
    if (value.type.form === 'vector') noteSiblings(value.parts);
    if (source.kind !== 'ref' || operand !== value) compilation.spend(value.parts.length);
    return value;
  });
}

export function conditionOf(compilation: Compilation, source: ExpressionElem): Node {
  const value = valueOf(compilation, source);
  return compilation.at(source, () => toType(value, scalar('bool'), 'the condition').parts[0]);
}

export function constantOf(compilation: Compilation, source: Expression): Value {
  const value = valueOf(compilation, source);
  return value.isConst ? value : compilation.at(source, () => fail('a const-expression is required here'));
}

/** Remembers which scalars were computed as one vector, so that SIMD code can compute them together again. */
function noteSiblings(parts: readonly Node[]): void {
  const isFresh = (part: Node, k: number): boolean =>
    !part.siblings && !['const', 'bitcast', 'neg'].includes(part.op) && parts.indexOf(part) === k;
  if (parts.length !== 3 && parts.every(isFresh)) for (const part of parts) part.siblings = parts;
}

function evaluateNode(compilation: Compilation, source: Expression): Operand {
  switch (source.kind) {
    case 'literal':
      return literal(source.value);
    case 'parenthesized-expression':
      return evaluate(compilation, source.expression);
    case 'ref':
    case 'type': {
      const { name } = nameOf(source);
      const meaning = compilation.scope.find(name) ?? fail(`unresolved value '${name}'`);
      return 'type' in meaning && source.kind === 'ref' ? meaning : fail(`cannot use '${name}' as a value`);
    }
    case 'component-member-expression':
      return member(compilation, evaluate(compilation, source.base), source.access.name);
    case 'component-expression':
      return indexed(compilation, evaluate(compilation, source.base), valueOf(compilation, source.access));
    case 'unary-expression':
      return evaluateUnary(compilation, source);
    case 'binary-expression':
      return evaluateChain(compilation, chainOf(source, compilation.text));
    case 'chain':
      return evaluateChain(compilation, source);
    case 'call-expression':
      return checkConst(evaluateCall(compilation, source));
  }
}

function evaluateUnary(
  compilation: Compilation,
  { operator: { value: operator }, expression }: UnaryExpression,
): Operand {
  if (operator === '&') {
    const target = evaluate(compilation, expression);
    if (!isReference(target) || target.isComponent) return fail('cannot take the address of this expression');
    return { type: pointer(target.space, target.type), parts: [], isConst: false, target };
  }
  const operand = valueOf(compilation, expression);
  if (operator === '*')
    return operand.target ?? fail(`cannot dereference expression of type '${operand.type.name}'`);
  return checkConst(unary(compilation.code, operator, operand));
}

function evaluateChain(compilation: Compilation, { operands, operators }: Chain): Value {
  return operators.reduce(
    (left, operator, k) => {
      const value = checkConst(evaluateBinary(compilation, left, operator, operands[k + 1]));
      if (value.type.form === 'vector') noteSiblings(value.parts);
      return value;
    },
    valueOf(compilation, operands[0]),
  );
}

function evaluateBinary(
  compilation: Compilation,
  first: Value,
  operator: Operator,
  right: Expression,
): Value {
  const { code } = compilation;
  if (operator !== '&&' && operator !== '||')
    return binary(code, operator, first, valueOf(compilation, right));
  const operands = [toType(first, scalar('bool'), `the left of '${operator}'`)];
  const [condition] = first.parts;
  const result = code.variable('bool');
  const evaluateRight = (): void => {
    operands.push(toType(valueOf(compilation, right), first.type, `the right of '${operator}'`));
    code.set(result, operands[1].parts[0]);
  };
  code.set(result, condition);
  if (operator === '&&') code.ifElse(condition, evaluateRight);
  else code.ifElse(condition, () => undefined, evaluateRight);
  const isConst = operands.every((operand) => operand.isConst);
  const part = isConst
    ? code.op(operator === '&&' ? 'and' : 'or', condition, operands[1].parts[0])
    : code.get(result);
  return derived(first.type, [part], operands);
}

/** Evaluates a call. As a statement, its result is dropped, which some callees forbid. */
export function evaluateCall(
  compilation: Compilation,
  source: FunctionCallExpression,
  isStatement = false,
): Value {
  const { name, template: written } = nameOf(source.function);
  const template = templateOf(compilation, source.templateArgs ?? written);
  const args = source.arguments.map((argument) => valueOf(compilation, argument));
  const meaning = compilation.scope.find(name);
  const ignored = (): never => fail(`ignoring return value of '${name}'`);
  if (meaning && template.length > 0) fail(`'${name}' does not take template arguments`);
  if (meaning && 'call' in meaning) {
    const mustUse = meaning.source.attributes?.some(
      ({ attribute }) => 'name' in attribute && attribute.name === 'must_use',
    );
    return isStatement && mustUse ? ignored() : meaning.call(args);
  }
  if (meaning && !('form' in meaning)) return fail(`cannot use '${name}' as call target`);
  const type =
    meaning ??
    (template.length === 0 ? inferredType(name, args) : undefined) ??
    predeclaredType(name, template);
  const result = type
    ? construct(compilation.code, type, args)
    : callBuiltin(compilation, name, args, template);
  return isStatement && !name.startsWith('atomic') ? ignored() : result;
}

function nameOf(source: ExpressionElem): { name: string; template: readonly ExpressionElem[] } {
  if (source.kind === 'ref') return { name: source.ident.originalName, template: [] };
  if (source.kind === 'type')
    return { name: source.name.originalName, template: source.templateParams ?? [] };
  return fail('expected a name');
}

function templateOf(compilation: Compilation, items: readonly ExpressionElem[]): Template {
  return {
    length: items.length,
    type: (k) => typeOf(compilation, items[k]),
    word: (k) => nameOf(items[k]).name,
    count(k) {
      const { type, parts } = constantOf(compilation, items[k]);
      const valid = type.form === 'scalar' && isInteger(type.kind) && parts[0].value > 0;
      return valid ? Number(parts[0].value) : fail('array count must be an integer greater than 0');
    },
  };
}

export function typeOf(compilation: Compilation, source: ExpressionElem): Type {
  return compilation.at(source, () => {
    const { name, template } = nameOf(source);
    const meaning = compilation.scope.find(name);
    if (meaning)
      return 'form' in meaning && template.length === 0 ? meaning : fail(`cannot use '${name}' as a type`);
    return predeclaredType(name, templateOf(compilation, template)) ?? fail(`unresolved type '${name}'`);
  });
}
