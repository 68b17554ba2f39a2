import { ImpulseError } from '../core/errors.js';
import { checkType, type ElementType } from '../types/element-type.js';
import { code, fn, list } from '../codegen/code.js';
import type { Emitter, Part } from '../codegen/source.js';
import { Callable, type Facts, Generic } from './callable.js';

interface Definition {
  readonly name: string;
  readonly arity: 1 | 2;
  /** The result's type, given that of the arguments. By default they are the same. */
  returns?(type: ElementType): ElementType | undefined;
  /** The inverse of `returns`, where there is one. */
  argumentFor?(result: ElementType): ElementType | undefined;
  /** The result in terms of `a` and `b`, or nothing if the type has no such operation. */
  expression(type: ElementType): Part;
  facts?(type: ElementType): Facts;
}

class Instance extends Callable {
  constructor(
    private readonly definition: Definition,
    type: ElementType,
    private readonly expression: Part,
  ) {
    super(
      definition.arity === 1 ? [type] : [type, type],
      definition.returns?.(type) ?? type,
      definition.facts?.(type),
    );
  }

  get [Symbol.toStringTag](): string {
    return `${this.definition.name}.of(${this.argTypes[0].name})`;
  }

  parts(): readonly Part[] {
    return [this.definition.name, this.argTypes[0]];
  }

  emit(out: Emitter): string {
    const args = this.argTypes.map((type, k) => code`${'ab'[k]}: ${type}`);
    return out.text(
      fn(this.definition.name)`(${list(args)}) -> ${this.returns} { return ${this.expression}; }`,
    );
  }
}

class Builtin extends Generic {
  private readonly instances = new Map<ElementType, Callable>();

  constructor(private readonly definition: Definition) {
    super(definition.arity);
  }

  get [Symbol.toStringTag](): string {
    return this.definition.name;
  }

  of(type: ElementType): Callable {
    const call = `${this.definition.name}.of`;
    return this.instantiate(call, checkType(call, 'the type', type));
  }

  override returning(call: string, result: ElementType): Callable {
    return this.instantiate(call, this.definition.argumentFor?.(result) ?? result);
  }

  instantiate(call: string, type: ElementType): Callable {
    let instance = this.instances.get(type);
    if (!instance) {
      const expression = this.definition.expression(type);
      if (expression === undefined) {
        const problem = `${this.definition.name} is not defined for ${type.name}; pass a functor of your own.`;
        throw new ImpulseError('type-mismatch', call, problem);
      }
      this.instances.set(type, (instance = new Instance(this.definition, type, expression)));
    }
    return instance;
  }
}

export function defineBuiltin(definition: Definition): unknown {
  return new Builtin(definition);
}
