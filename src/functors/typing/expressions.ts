/** Reads expressions and types, and rewrites those that WGSL would not compute as they are meant. */
import type { Source } from '../../codegen/source.js';
import { typeCall } from './calls.js';
import type { Span, Tokens } from './tokens.js';
import {
  ABSTRACT_FLOAT,
  ABSTRACT_INT,
  commonType,
  type Translation,
  isAbstract,
  type Meaning,
  memberOf,
  type Outcome,
  scalarNamed,
  type Type,
  type Value,
  vectorOf,
} from './meanings.js';

/** The binary operators, from the loosest to the tightest. */
const LEVELS = ['||', '&&', '|', '^', '&', '== !=', '< <= > >=', '<< >>', '+ -', '* / %'];

const levelOf = (operator: string): number =>
  LEVELS.findIndex((level) => level.split(' ').includes(operator));

const COMPARISON = /^([=!]=|[<>]=?)$/;
const NAME = /^[_\p{XID_Start}]/u;
const TEMPLATED = /^(array|atomic|bitcast|ptr|vec[234]|mat[234]x[234])$/;

export class Expressions {
  /** How many calls that may have side effects have been read. */
  protected effects = 0;
  protected readonly tokens: Tokens;
  protected readonly scopes: Map<string, Meaning>[] = [];

  constructor(
    protected readonly translation: Translation,
    private readonly meaningOf: (interpolated: Source) => Meaning,
  ) {
    this.tokens = translation.tokens;
  }

  /** Reads operators of level `loosest` and tighter. In a template list, `>` ends the expression. */
  protected expression(loosest = 0, inTemplate = false): Value {
    const { tokens } = this;
    let left = this.unary();
    for (;;) {
      if (tokens.peek() === '--' && !/^[;)]?$/.test(tokens.peek(1) || (this.isInterpolated(1) ? '$' : '')))
        tokens.split();
      const operator = tokens.peek();
      const level = levelOf(operator);
      if (level < loosest || (inTemplate && operator.startsWith('>'))) return left;
      const token = tokens.next();
      const right = this.expression(level + 1, inTemplate);
      const span = tokens.since(left.first);
      const outcome = this.operate(operator, [left, right], this.isUsedAsVector(span));
      if (outcome.callee) {
        token.output = '';
        tokens.wrap(left, `${this.translation.out.text(outcome.callee)}(`, ',');
        tokens.wrap(right, '', ')');
      }
      left = this.valueOf(outcome, span);
    }
  }

  protected type(): Type | undefined {
    return this.primary().type;
  }

  protected operate(operator: string, operands: readonly Value[], asVector = false): Outcome {
    const { rules } = this.translation;
    if (rules && operands.some(({ type }) => type?.wide))
      return rules.operate(this.translation, operator, operands, asVector);
    const isShift = operator === '<<' || operator === '>>';
    const type = isShift ? operands[0].type : commonType(operands);
    if (COMPARISON.test(operator)) {
      const bool = scalarNamed('bool');
      return { type: type?.lanes ? vectorOf(bool, type.lanes) : type && bool };
    }
    if (!isAbstract(type)) return { type, perWord: operands.find(({ perWord }) => perWord)?.perWord };
    const constant = rules?.fold(operator, operands);
    // A literal that is shifted by a variable stays a literal or becomes an i32, as the variable is constant or not.
    return isShift && constant === undefined && !isAbstract(operands[1].type) ? {} : { type, constant };
  }

  private valueOf({ text, ...outcome }: Outcome, span: Span): Value {
    if (text !== undefined) this.tokens.replace(span, text);
    return { ...outcome, ...span };
  }

  private isInterpolated(ahead: number): boolean {
    return this.tokens.all[this.tokens.position + ahead]?.interpolated !== undefined;
  }

  /** Whether the expression that was just read stands as in `all(…)`, `any(…)` or `(…).x`. */
  private isUsedAsVector({ first }: Span): boolean {
    const { tokens } = this;
    let depth = 0;
    while (
      tokens.all[first - depth - 1]?.text === '(' &&
      /^,?\)/.test(tokens.peek(depth) + tokens.peek(depth + 1))
    )
      depth++;
    if (depth === 0) return false;
    const before = first > depth ? tokens.all[first - depth - 1] : undefined;
    const isCall =
      before && (before.interpolated ?? (NAME.test(before.text) && !/^(return|if|while)$/.test(before.text)));
    return isCall ? /^(all|any)$/.test(before.text) : /^[.[]$/.test(tokens.peek(depth));
  }

  private unary(): Value {
    const { tokens } = this;
    const first = tokens.position;
    if (tokens.peek() === '--') tokens.split();
    const operator = tokens.peek();
    if (!/^[-!~*&]$/.test(operator)) return this.postfix();
    const token = tokens.next();
    const operand = this.unary();
    const span = tokens.since(first);
    if (operator === '*' || operator === '&') return { ...operand, ...span };
    const outcome = this.operate(operator, [operand]);
    if (outcome.callee) {
      token.output = this.translation.out.text(outcome.callee);
      tokens.wrap(operand, '(', ')');
    }
    return this.valueOf(outcome, span);
  }

  private postfix(): Value {
    const { tokens } = this;
    let value = this.primary();
    if (tokens.accept('(')) value = this.call(value);
    else if (value.generic)
      tokens.refuse(value, 'a built-in functor must be called, with its arguments in parentheses');
    for (;;) {
      const { type, first, computed, variable } = value;
      if (tokens.accept('.')) {
        value = { type: memberOf(type, tokens.next().text), computed, variable, ...tokens.since(first) };
      } else if (tokens.accept('[')) {
        this.expression();
        tokens.expect(']');
        value = { type: type?.item, computed, variable, ...tokens.since(first) };
      } else {
        return value;
      }
    }
  }

  private call(callee: Value): Value {
    const { tokens, translation } = this;
    const args: Value[] = [];
    while (!tokens.accept(')')) {
      args.push(this.expression());
      if (tokens.peek() !== ')') tokens.expect(',');
    }
    if (callee.signature ?? callee.builtin?.startsWith('atomic')) this.effects++;
    const outcome = typeCall(translation, callee, args);
    if (outcome.callee) tokens.replace(callee, translation.out.text(outcome.callee));
    return this.valueOf(outcome, tokens.since(callee.first));
  }

  private primary(): Value {
    const { tokens } = this;
    const first = tokens.position;
    let meaning: Meaning;
    if (tokens.accept('(')) {
      meaning = this.expression();
      tokens.expect(')');
    } else if (this.isInterpolated(0)) {
      meaning = this.meaningOf(tokens.next().interpolated as Source);
    } else if (/^\.?\d/.test(tokens.peek())) {
      meaning = this.literal(tokens.next().text);
    } else {
      if (!NAME.test(tokens.peek())) tokens.unexpected();
      const name = tokens.next().text;
      const variable = this.scopes.reduce<Meaning | undefined>(
        (outer, scope) => scope.get(name) ?? outer,
        undefined,
      );
      meaning = variable ? { ...variable, variable } : this.predeclared(name, first);
    }
    return { ...meaning, ...tokens.since(first) };
  }

  private literal(text: string): Meaning {
    const isHex = /^0x/i.test(text);
    const suffix = (isHex && !/p/i.test(text) ? /[iu]$/ : /[iufh]$/).exec(text)?.[0] ?? '';
    const digits = text.slice(0, text.length - suffix.length);
    const abstract = (isHex ? /[.p]/i : /[.e]/i).test(digits) ? ABSTRACT_FLOAT : ABSTRACT_INT;
    return { type: suffix ? scalarNamed(suffix) : abstract, constant: this.translation.rules?.parse(digits) };
  }

  /** A name that the template does not declare, with its template list. */
  private predeclared(name: string, first: number): Meaning {
    const { tokens } = this;
    const { rules, out } = this.translation;
    if (name === 'true' || name === 'false') return { type: scalarNamed('bool') };
    const list = TEMPLATED.test(name) ? this.templateList() : [];
    const item = list.at(name === 'ptr' ? 1 : 0)?.type;
    if (name === 'bitcast') return { builtin: name, type: item };
    const [, lanes, suffix] = /^vec([234])([fiu]?)$/.exec(name) ?? [];
    let type: Type | undefined;
    if (/^[fiu]64$/.test(name) || (lanes && item?.wide)) {
      type = item?.wide ? rules?.vectorOf(item.wide, Number(lanes)) : rules?.typeNamed(name);
      if (!type)
        tokens.refuse(tokens.since(first), `nothing else here is 64-bit, so write ${name} as \${${name}}`);
      tokens.replace(tokens.since(first), out.text(type?.element));
    } else if (lanes) {
      type = vectorOf(item ?? scalarNamed(suffix), Number(lanes));
    } else if (/^mat[234]x[234]f?$/.test(name)) {
      type = { name, item: vectorOf(scalarNamed('f32'), Number(name[5])) };
    } else if (TEMPLATED.test(name)) {
      type = name === 'array' ? { name, item } : item;
    } else {
      type = name.length > 1 ? scalarNamed(name) : undefined;
      if (!type) return { builtin: name };
    }
    return { type, isType: true };
  }

  protected templateList(): Value[] {
    const { tokens } = this;
    const list: Value[] = [];
    if (!tokens.accept('<')) return list;
    while (!tokens.peek().startsWith('>')) {
      list.push(this.expression(0, true));
      tokens.accept(',');
    }
    if (tokens.peek() !== '>') tokens.split();
    tokens.next();
    return list;
  }
}
