import { ImpulseError, show } from '../../src/core/errors.js';
import { bind, type Bound } from '../../src/functors/bind.js';
import { Callable, Generic } from '../../src/functors/callable.js';
import { checkDepth } from '../../src/functors/nesting.js';
import type { ElementType } from '../../src/types/element-type.js';

/** @internal How a user would write a functor of these types. */
export function exampleFunctor(given: readonly ElementType[], wanted?: ElementType | 'value'): string {
  const args = given.map(({ name }, k) => `${given.length === 1 ? 'v' : 'ab'[k]}: ${name}`);
  const returns = wanted === 'value' ? given[0] : wanted;
  return `functor({ ${args.join(', ')} }${returns ? `, ${returns.name}` : ''})\`…\``;
}

/** @internal `bind`, for an algorithm's argument. */
export function functorArgument(
  call: string,
  name: string,
  value: unknown,
  given: readonly ElementType[],
  wanted?: ElementType | 'value',
): Bound {
  if (!(value instanceof Callable || value instanceof Generic)) {
    const problem = `${name} is ${show(value)}; pass a functor, as made by ${exampleFunctor(given, wanted)}.`;
    throw new ImpulseError('invalid-argument', call, problem);
  }
  if (value instanceof Callable) checkDepth(call, value);
  return bind(call, name, value, given, wanted);
}
