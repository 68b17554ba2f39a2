/** Reads statements and declarations, to keep track of what each name stands for. */
import { Expressions } from './expressions.js';
import { ABSTRACT_INT, concrete, type Meaning, type Type, type Value } from './meanings.js';

const COMPOUND = /^(<<|>>|[-+*/%&|^])=$/;

export class Statements extends Expressions {
  private returns?: Type;

  /** A functor's or a kernel's whole text. With `isExpression`, it starts with the value to return. */
  body(parameters: Map<string, Meaning>, returns: Type | undefined, isExpression: boolean): void {
    this.returns = returns;
    this.scopes.push(parameters);
    if (isExpression) this.coerce(this.expression(), returns);
    while (!this.tokens.atEnd) this.statement();
  }

  /** A fragment that is one declaration. */
  declaration(): Meaning {
    const { tokens } = this;
    if (/^(var|const)$/.test(tokens.peek())) return this.variable();
    const keyword = tokens.next().text;
    const name = tokens.next().text;
    if (keyword === 'struct') return { isType: true, type: { name, members: this.typedNames('{', '}') } };
    if (keyword === 'alias') {
      tokens.expect('=');
      return { isType: true, type: this.type() };
    }
    const parameters = this.typedNames('(', ')');
    this.returns = tokens.accept('->') ? this.attributed(() => this.type()) : undefined;
    this.scopes.push(new Map([...parameters].map(([parameter, type]) => [parameter, { type }])));
    this.block();
    return { signature: { parameters: [...parameters.values()], returns: this.returns } };
  }

  private coerce(value: Value, wanted: Type | undefined): Meaning {
    return this.translation.rules?.coerce(this.translation, value, wanted) ?? value;
  }

  /** Passes over any attributes, and then reads what they apply to. */
  private attributed<T>(read: () => T): T {
    const { tokens } = this;
    while (tokens.accept('@')) {
      tokens.next();
      if (tokens.peek() !== '(') continue;
      let depth = 0;
      do {
        const { text } = tokens.next();
        depth += Number(text === '(') - Number(text === ')');
      } while (depth > 0);
    }
    return read();
  }

  /** A struct's members, or a function's parameters. */
  private typedNames(open: string, close: string): Map<string, Type | undefined> {
    const { tokens } = this;
    const types = new Map<string, Type | undefined>();
    tokens.expect(open);
    while (!tokens.accept(close)) {
      const name = this.attributed(() => tokens.next().text);
      tokens.expect(':');
      types.set(name, this.type());
      tokens.accept(',');
    }
    return types;
  }

  private scoped(read: () => void): void {
    this.scopes.push(new Map());
    read();
    this.scopes.pop();
  }

  private block(): void {
    const { tokens } = this;
    this.attributed(() => {
      tokens.expect('{');
    });
    this.scoped(() => {
      while (!tokens.accept('}')) this.statement();
    });
  }

  /** It leaves to the compiler which statement may stand where: `else` and `case` are read as statements too. */
  private statement(): void {
    const { tokens } = this;
    const keyword = this.attributed(() => tokens.peek());
    if (keyword === '{') {
      this.block();
    } else if (/^([;:,]|else|loop|continuing|default|break|continue|discard)$/.test(keyword)) {
      tokens.next();
    } else if (/^(if|while|switch|case|const_assert)$/.test(keyword)) {
      tokens.next();
      do if (!tokens.accept('default') && !/^[:{]$/.test(tokens.peek())) this.expression();
      while (tokens.accept(','));
    } else if (tokens.accept('for')) {
      this.scoped(() => {
        this.forLoop();
      });
    } else if (tokens.accept('return')) {
      if (tokens.peek() !== ';' && !tokens.atEnd) this.coerce(this.expression(), this.returns);
    } else {
      this.simpleStatement(false);
      if (!tokens.atEnd) tokens.expect(';');
    }
  }

  private forLoop(): void {
    const { tokens } = this;
    tokens.expect('(');
    if (tokens.peek() !== ';') this.simpleStatement(true);
    tokens.expect(';');
    if (tokens.peek() !== ';') this.expression();
    tokens.expect(';');
    if (tokens.peek() !== ')') this.simpleStatement(true);
    tokens.expect(')');
    this.block();
  }

  /** A variable, an assignment or a call. */
  private simpleStatement(inHeader: boolean): void {
    const { tokens, effects } = this;
    if (/^(let|var|const)$/.test(tokens.peek())) {
      this.variable();
      return;
    }
    const target = this.expression();
    const operator = tokens.peek();
    if (tokens.accept('=')) {
      const { computed } = this.coerce(this.expression(), target.type);
      if (computed && target.variable) target.variable.computed = true;
    } else if (COMPOUND.test(operator) || operator === '++' || operator === '--') {
      this.update(target, this.effects > effects, inHeader);
    }
  }

  /** `target += value` or `target++`, from the operator on. */
  private update(target: Value, hasEffects: boolean, inHeader: boolean): void {
    const { tokens } = this;
    const operator = tokens.next().text;
    const at = tokens.since(tokens.position - 1);
    const isStep = !operator.endsWith('=');
    const value: Value = isStep ? { type: ABSTRACT_INT, constant: 1n, ...at } : this.expression();
    const { callee, computed } = this.operate(operator.slice(0, -1), [target, value]);
    if (!callee) return;
    if (computed && target.variable) target.variable.computed = true;
    let place = tokens.copy(target);
    if (hasEffects) {
      if (inHeader)
        tokens.refuse(
          target,
          'a for header cannot update a 64-bit element whose index calls a function; move it into the loop',
        );
      let pointer = 'place';
      while (tokens.all.some(({ text }) => text === pointer)) pointer += '_';
      place = `*${pointer}`;
      tokens.wrap(target, `{ let ${pointer} = &(`, `); ${place}`);
    }
    if (!isStep) tokens.replace(at, '');
    tokens.wrap(
      at,
      `${isStep ? ' ' : ''}= ${this.translation.out.text(callee)}(${place},${isStep ? ' ' : ''}`,
      '',
    );
    tokens.wrap(value, '', hasEffects ? '); }' : ')');
  }

  private variable(): Meaning {
    const { tokens } = this;
    const keyword = tokens.next();
    this.templateList();
    const name = tokens.next().text;
    const isAnnotated = tokens.accept(':');
    const annotation = isAnnotated ? this.type() : undefined;
    const value = tokens.accept('=') ? this.coerce(this.expression(), annotation) : {};
    const { computed, perWord } = value;
    const isConst = keyword.text === 'const';
    const type = isAnnotated ? annotation : isConst ? value.type : concrete(value.type);
    const constant = isConst && type === value.type ? value.constant : undefined;
    // 64-bit operators are functions, which a `const` may not call.
    if (isConst && computed && constant === undefined) keyword.output = 'let';
    const meaning = { type, constant, computed, perWord };
    this.scopes.at(-1)?.set(name, meaning);
    return meaning;
  }
}
