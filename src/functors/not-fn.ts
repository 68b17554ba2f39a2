import { ImpulseError, show } from '../core/errors.js';
import { checkType, type ElementType } from '../types/element-type.js';
import { type Bool, bool } from '../types/scalars.js';
import { code, fn, list } from '../codegen/code.js';
import type { Emitter, Part } from '../codegen/source.js';
import { Callable, type Functor, Generic } from './callable.js';

class Negation extends Callable {
  constructor(
    call: string,
    private readonly predicate: Callable,
  ) {
    super(predicate.argTypes, bool);
    if (predicate.returns !== bool) {
      const problem = `${show(predicate)} does not return bool; negate a predicate or a comparison.`;
      throw new ImpulseError('type-mismatch', call, problem);
    }
  }

  get [Symbol.toStringTag](): string {
    return `notFn(${show(this.predicate)})`;
  }

  parts(): readonly Part[] {
    return ['not', this.predicate];
  }

  emit(out: Emitter): string {
    const declared = this.argTypes.map((type, k) => code`arg${k}: ${type}`);
    const passed = this.argTypes.map((_, k) => `arg${k}`);
    return out.text(
      fn('negation')`(${list(declared)}) -> bool { return !${this.predicate}(${list(passed)}); }`,
    );
  }
}

class GenericNegation extends Generic {
  constructor(private readonly predicate: Generic) {
    super(predicate.arity);
  }

  get [Symbol.toStringTag](): string {
    return `notFn(${show(this.predicate)})`;
  }

  of(type: ElementType): Callable {
    return this.instantiate('notFn', checkType('notFn', 'the type', type));
  }

  instantiate(call: string, type: ElementType): Callable {
    return new Negation(call, this.predicate.instantiate(call, type));
  }
}

/**
 * The opposite of a predicate or a comparison.
 *
 * @example
 * copyIf(x, quiet, notFn(isLoud));
 */
export function notFn<F extends Functor<never, Bool>>(predicate: F): F {
  if (predicate instanceof Generic) return new GenericNegation(predicate) as never;
  if (predicate instanceof Callable) return new Negation('notFn', predicate) as never;
  const problem = `the predicate is ${show(predicate)}; pass a functor that returns bool.`;
  throw new ImpulseError('invalid-argument', 'notFn', problem);
}
