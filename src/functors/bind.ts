import { ImpulseError, show } from '../core/errors.js';
import type { Complex } from '../types/complex.js';
import { type ElementType, memberIn } from '../types/element-type.js';
import { type Tuple, tupleMembers } from '../types/tuple.js';
import type { Vec } from '../types/vectors.js';
import { code, fn, generated, list } from '../codegen/code.js';
import type { Part, Source } from '../codegen/source.js';
import { Callable, type Facts, Generic } from './callable.js';

/** What a functor may return to fill a `T`. A zip also takes a struct or vector with the same members in order. */
export type ResultFor<T extends ElementType> =
  T | (T extends Tuple<infer M> ? Alike<M[number], M['length']> : never);

type Alike<Member extends ElementType, Count> =
  | (ElementType & { readonly fields: Record<string, Member> })
  | Vec<Member, Count & (2 | 3 | 4)>
  | (Count extends 2 ? Complex<Member> : never);

/** @internal A functor, fitted to the arguments that it will be given. */
export interface Bound {
  readonly callee: Source;
  readonly returns: ElementType | undefined;
  readonly facts: Facts;
}

const names = (types: readonly ElementType[]): string => `(${types.map(({ name }) => name).join(', ')})`;

const same = (a: readonly ElementType[], b: readonly ElementType[]): boolean =>
  a.length === b.length && a.every((type, k) => type === b[k]);

const spread = (types: readonly ElementType[]): ElementType[] =>
  types.reduce<ElementType[]>((all, type) => all.concat(tupleMembers(type) ?? [type]), []);

/** @internal Checks that `value` is a functor that takes `given` and, if `wanted` is set, returns it or any value. */
export function bind(
  call: string,
  name: string,
  value: unknown,
  given: readonly ElementType[],
  wanted?: ElementType | 'value',
): Bound {
  const functor =
    value instanceof Generic
      ? value.instantiate(call, (value.arity === given.length ? given : spread(given))[0])
      : value;
  if (!(functor instanceof Callable)) {
    const problem = `${name} is ${show(value)}; pass a functor, as made by functor({ v: f32 }, f32)\`v * v\`.`;
    throw new ImpulseError('invalid-argument', call, problem);
  }
  const { argTypes, returns } = functor;
  const direct = same(argTypes, given);
  if (!direct && !same(argTypes, spread(given))) {
    const problem = `${name} takes ${names(argTypes)} but is given ${names(spread(given))}; change its arguments to match.`;
    throw new ImpulseError('type-mismatch', call, problem);
  }
  const result = wanted === undefined || wanted === 'value' ? returns : wanted;
  if (result !== returns ? !fills(returns, result) : wanted && !returns) {
    const needed = result?.name ?? 'a value';
    throw new ImpulseError(
      'type-mismatch',
      call,
      `${name} returns ${returns?.name ?? 'nothing'}, but ${needed} is needed; change its return type.`,
    );
  }
  return direct && result === returns
    ? { callee: functor, returns, facts: functor.facts }
    : { callee: generated(generateAdapter, functor, given, direct, result), returns: result, facts: {} };
}

/**
 * A function that takes `given` and calls `functor`. Unless the call is `direct`, it spreads each tuple into its
 * members. If `result` is not the functor's return type, it is a tuple that the result's members are copied into.
 */
function generateAdapter(
  functor: Callable,
  given: readonly ElementType[],
  direct: boolean,
  result: ElementType | undefined,
): Part {
  const args = given.flatMap<Part>((type, k) =>
    !direct && tupleMembers(type) ? membersOf(type, `arg${k}`) : `arg${k}`,
  );
  const invoke = code`${functor}(${list(args)})`;
  const body =
    functor.returns && result !== functor.returns
      ? code`let result = ${invoke};
        return ${result}(${list(membersOf(functor.returns, 'result'))});`
      : code`${result && 'return '}${invoke};`;
  const parameters = list(given.map((type, k) => code`arg${k}: ${type}`));
  return fn('apply')`(${parameters})${result && code` -> ${result}`} {
    ${body}
  }`;
}

const membersOf = (type: ElementType, value: Part): Part[] =>
  type.traits.members?.map((member) => memberIn(value, member)) ?? [];

/** Whether `wanted` is a tuple of the same members as `returns`. */
function fills(returns: ElementType | undefined, wanted: ElementType | undefined): boolean {
  const members = wanted && tupleMembers(wanted);
  return members !== undefined && same(returns?.traits.members?.map(({ type }) => type) ?? [], members);
}
