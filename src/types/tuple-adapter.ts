import type { Callable } from '../functors/callable.js';
import { code, fn, generated, list } from '../codegen/code.js';
import type { Part, Source } from '../codegen/source.js';
import type { ElementType } from './element-type.js';

/**
 * A function that takes `given` and calls `functor`: with them if `direct`, otherwise with each tuple's members. If `result` is not
 * what the functor returns, it is a tuple of the same members.
 */
export const adaptFunctor = (
  functor: Callable,
  given: readonly ElementType[],
  direct: boolean,
  result: ElementType | undefined,
): Source => generated(adapterCode, functor, given, direct, result);

function adapterCode(
  functor: Callable,
  given: readonly ElementType[],
  direct: boolean,
  result: ElementType | undefined,
): Part {
  const args = given.flatMap(
    (type, k) =>
      (!direct &&
        type.traits.kind === 'tuple' &&
        type.traits.members?.map(({ name }) => `arg${k}.${name}`)) || [`arg${k}`],
  );
  const invoke = code`${functor}(${list(args)})`;
  const members = functor.returns?.traits.members?.map(({ name }) => `result.${name}`) ?? [];
  const body =
    result === functor.returns
      ? code`${result && 'return '}${invoke};`
      : code`let result = ${invoke};
        return ${result}(${list(members)});`;
  return fn(
    'apply',
  )`(${list(given.map((type, k) => code`arg${k}: ${type}`))})${result && code` -> ${result}`} {
    ${body}
  }`;
}
