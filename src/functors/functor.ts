import { isPlainObject } from '../core/arguments.js';
import { ImpulseError, show } from '../core/errors.js';
import { checkType, type ElementType } from '../types/element-type.js';
import { code, fn, list } from '../codegen/code.js';
import { checkIdentifier } from '../codegen/identifiers.js';
import type { Emitter, Part } from '../codegen/source.js';
import type { UserCode } from '../codegen/user-code.js';
import { Callable, type Functor } from './callable.js';
import { type Interpolation, userCode } from './template.js';

type Orderings<A, Left extends keyof A = keyof A, K extends keyof A = Left> = [Left] extends [never]
  ? []
  : K extends unknown
    ? [A[K], ...Orderings<A, Exclude<Left, K>>]
    : never;

type OneOf<U> = (U extends unknown ? (get: () => U) => void : never) extends (get: infer I) => void
  ? I extends () => infer K
    ? K
    : never
  : never;

type Repeated<T, Keys, Done extends T[] = []> = [Keys] extends [never]
  ? Done
  : Repeated<T, Exclude<Keys, OneOf<Keys>>, [...Done, T]>;

/** The argument types in every order or, for more than five, which types there are and how many arguments. */
type ArgsOf<A> = '5' extends keyof Repeated<0, keyof A> ? Repeated<A[keyof A], keyof A> : Orderings<A>;

/** As `NoInfer`, but it resolves to `T` itself, and so stays out of hovers and the compiler's messages. */
type Uninferred<T> = [T][T extends unknown ? 0 : never];

class UserFunctor extends Callable {
  private readonly body: UserCode;

  constructor(
    names: readonly string[],
    argTypes: readonly ElementType[],
    returns: ElementType | undefined,
    strings: TemplateStringsArray,
    values: readonly unknown[],
  ) {
    super(argTypes, returns);
    this.body = userCode('functor', strings, values, {
      names,
      owner: () => this[Symbol.toStringTag],
      argTypes,
      returns,
      takesGenerics: argTypes.length > 0,
    });
  }

  get [Symbol.toStringTag](): string {
    const args = this.body.names.map((name, k) => `${name}: ${this.argTypes[k].name}`).join(', ');
    return `functor({ ${args} }${this.returns ? `, ${this.returns.name}` : ''})`;
  }

  parts(): readonly Part[] {
    return [this.body, this.argTypes, this.returns];
  }

  emit(out: Emitter): string {
    const { body, argTypes, returns } = this;
    return out.text(fn(
      'functor',
    )`(${list(body.names.map((name, k) => code`${name}: ${argTypes[k]}`))})${returns && code` -> ${returns}`} {
      ${body.isExpression ? code`${returns && 'return '}${body};` : body}
    }`);
  }
}

/**
 * A template tag that makes a functor from WGSL: an expression, or statements if there is a `;`. Interpolated values
 * are run-time parameters, so the same template with new values compiles nothing.
 *
 * @example
 * const saxpy = (a: number) => functor({ x: f32, y: f32 }, f32)`${f32(a)} * x + y`;
 */
export function functor<A extends Record<string, ElementType>, R extends ElementType | undefined = undefined>(
  args: A,
  returns?: R,
): (strings: TemplateStringsArray, ...values: Interpolation[]) => Functor<ArgsOf<A>, Uninferred<R>> {
  if (!isPlainObject(args)) {
    throw new ImpulseError(
      'invalid-argument',
      'functor',
      `the arguments are ${show(args)}; pass names and types, as in { x: f32 }.`,
    );
  }
  const names = Object.keys(args).map((name) => checkIdentifier('functor', name));
  const argTypes = names.map((name) => checkType('functor', `the type of ${name}`, args[name]));
  if (returns !== undefined) checkType('functor', 'the return type', returns);
  return (strings, ...values) => new UserFunctor(names, argTypes, returns, strings, values) as never;
}
