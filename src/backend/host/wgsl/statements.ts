/** Checks statements and writes their code, in one pass. */
import type {
  AssignElem,
  BlockElem,
  ExpressionElem,
  ForElem,
  IfElem,
  LoopElem,
  Statement,
  SwitchElem,
  WhileElem,
} from 'wesl/core';
import type { Label, Node } from '../ir/program.js';
import { isReference } from './access.js';
import type { Compilation } from './core/compilation.js';
import { checkAssertion, declaredName, initialValue, variableOf } from './declarations.js';
import { fail } from './core/errors.js';
import { conditionOf, constantOf, evaluate, evaluateCall, valueOf } from './expressions.js';
import { binary, type BinaryOperator } from './operators.js';
import { allocate, initialise, load, write } from './core/references.js';
import { isInteger, type Type } from './core/types.js';
import { concrete, literal, toType, unifyTypes, type Value } from './core/values.js';

/** The ways in which a statement can end, as bits. They depend on its form alone, as WGSL's "behaviors" do. */
type Endings = number;
export const NEXT = 1;
const BREAK = 2;
const CONTINUE = 4;
const RETURN = 8;

/** Where jumps go. A jump that has no label here is not allowed. */
interface Exits {
  readonly break?: Label;
  readonly continue?: Label;
  readonly return?: { readonly label: Label; readonly type: Type; readonly results: readonly Node[] };
}

const after = (first: Endings, second: Endings): Endings => (first & NEXT ? (first & ~NEXT) | second : first);

const breakEnds = (endings: Endings): Endings => (endings & BREAK ? (endings & ~BREAK) | NEXT : endings);

export function statements(compilation: Compilation, sources: readonly Statement[], exits: Exits): Endings {
  let endings = NEXT;
  for (const source of sources) {
    const own = compilation.at(source, () => statement(compilation, source, exits));
    endings = after(endings, own);
  }
  return endings;
}

const block = (compilation: Compilation, { body }: BlockElem, exits: Exits): Endings =>
  compilation.within(compilation.scope, () => statements(compilation, body, exits));

function statement(compilation: Compilation, source: Statement, exits: Exits): Endings {
  const { code, scope } = compilation;
  switch (source.kind) {
    case 'block':
      return block(compilation, source, exits);
    case 'if':
      return ifStatement(compilation, source, exits);
    case 'switch':
      return switchStatement(compilation, source, exits);
    case 'for':
    case 'while':
    case 'loop':
      return compilation.within(scope, () => loopStatement(compilation, source, exits));
    case 'break':
      if (source.condition) fail('break-if must be the last statement in a continuing block');
      code.leave(exits.break ?? fail('break statement must be in a loop or switch case'));
      return BREAK;
    case 'continue':
      code.leave(exits.continue ?? fail('continue statement must be in a loop'));
      return CONTINUE;
    case 'return': {
      const { label, type, results } =
        exits.return ?? fail('continuing blocks must not contain a return statement');
      if (!source.value && type.form !== 'void') fail(`the function must return '${type.name}'`);
      const value = source.value && toType(valueOf(compilation, source.value), type, 'the returned value');
      value?.parts.forEach((part, k) => {
        code.set(results[k], part);
      });
      code.leave(label);
      return RETURN;
    }
    case 'const':
      scope.declare(declaredName(source), initialValue(compilation, source, constantOf));
      break;
    case 'let':
      scope.declare(declaredName(source), { ...concrete(initialValue(compilation, source)), isConst: false });
      break;
    case 'var': {
      if (source.template?.some(({ name }) => name !== 'function'))
        fail("a var in a function must be in the 'function' address space");
      const { type, value } = variableOf(compilation, source);
      const variable = allocate(compilation, type, 'function');
      initialise(code, variable, value);
      scope.declare(declaredName(source), variable);
      break;
    }
    case 'assign':
      assignment(compilation, source);
      break;
    case 'increment':
    case 'decrement':
      update(compilation, source.target, source.kind === 'increment' ? '+' : '-', ({ form, kind }) =>
        form === 'scalar' && isInteger(kind)
          ? literal('1')
          : fail(`${source.kind} statement can only be applied to an integer scalar`),
      );
      break;
    case 'call':
      evaluateCall(compilation, source.call, true);
      break;
    case 'assert':
      checkAssertion(compilation, source);
      break;
    case 'empty':
      break;
    default:
      fail(`'${source.kind}' cannot be used here`);
  }
  return NEXT;
}

function assignment(compilation: Compilation, { lhs, op, rhs }: AssignElem): void {
  const operator = op.value === '=' ? undefined : (op.value.slice(0, -1) as BinaryOperator);
  if (lhs.kind === 'phony') valueOf(compilation, rhs);
  else update(compilation, lhs, operator, () => valueOf(compilation, rhs));
}

function update(
  compilation: Compilation,
  source: ExpressionElem,
  operator: BinaryOperator | undefined,
  operand: (type: Type) => Value,
): void {
  const { code } = compilation;
  const target = evaluate(compilation, source);
  if (!isReference(target) || !target.writable)
    return fail('cannot assign to this; only a var can be changed');
  const value = operator
    ? binary(code, operator, load(code, target), operand(target.type))
    : operand(target.type);
  write(code, target, toType(value, target.type, 'the assigned value').parts);
}

function ifStatement(compilation: Compilation, source: IfElem, exits: Exits): Endings {
  let endings = 0;
  compilation.code.ifElse(
    conditionOf(compilation, source.condition),
    () => (endings |= block(compilation, source.body, exits)),
    () => (endings |= statements(compilation, source.else ? [source.else] : [], exits)),
  );
  return endings;
}

function switchStatement(compilation: Compilation, { selector, clauses }: SwitchElem, exits: Exits): Endings {
  const { code } = compilation;
  const cases = clauses.flatMap(({ selectors }) => selectors).filter((each) => each !== 'default');
  const values = unifyTypes(
    [valueOf(compilation, selector), ...cases.map((each) => constantOf(compilation, each))],
    false,
  );
  if (values?.[0].type.form !== 'scalar' || !isInteger(values[0].type.kind))
    fail('the selector and cases of a switch must have one integer type');
  const [chosen, ...constants] = values.map(({ parts }) => parts[0]);
  if (new Set(constants.map(({ value }) => value)).size < cases.length) fail('duplicate switch case');
  const defaults = clauses.filter(({ selectors }) => selectors.includes('default'));
  if (defaults.length !== 1) fail('switch statement must have exactly one default clause');
  let endings = 0;
  code.block((done) => {
    const run = (body: BlockElem): void => {
      endings |= block(compilation, body, { ...exits, break: done });
      code.leave(done);
    };
    for (const clause of clauses) {
      const own = constants.splice(0, clause.selectors.filter((each) => each !== 'default').length);
      if (clause === defaults[0]) continue;
      const matches = own.map((value) => code.op('eq', chosen, value)).reduce((a, b) => code.op('or', a, b));
      code.ifElse(matches, () => {
        run(clause.body);
      });
    }
    run(defaults[0].body);
  });
  return breakEnds(endings);
}

function loopStatement(
  compilation: Compilation,
  source: ForElem | WhileElem | LoopElem,
  exits: Exits,
): Endings {
  const { code } = compilation;
  const { init, condition, update: step } = source as Partial<ForElem>;
  const { continuing } = source as Partial<LoopElem>;
  const body = source.body.body.filter((each) => each !== continuing);
  let endings = 0;
  const leaveIf = (test: Node, label: Label): void => {
    code.leaveIf(test, label);
    endings |= BREAK;
  };
  if (init) statements(compilation, [init], {});
  code.block((done) => {
    code.loop(() => {
      if (condition) leaveIf(code.not(conditionOf(compilation, condition)), done);
      // A continuing block sees the body's declarations; a for loop's update does not.
      compilation.within(compilation.scope, () => {
        code.block(
          (next) => (endings |= statements(compilation, body, { ...exits, break: done, continue: next })),
        );
        if (!continuing) return;
        const {
          breakIf,
          body: { body: last },
        } = continuing;
        compilation.within(compilation.scope, () => {
          statements(compilation, breakIf ? last.slice(0, -1) : last, {});
          if (breakIf) leaveIf(conditionOf(compilation, breakIf), done);
        });
      });
      if (step) statements(compilation, [step], {});
    });
  });
  return breakEnds(endings & ~NEXT & ~CONTINUE) || fail('loop does not exit');
}
