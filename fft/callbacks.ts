/** A callback is a mapping range around the input or the output, so the first and last pass fuse it like any other. */
import { Mapped } from '../iterators/mapped.js';
import { ImpulseError, show } from '../src/errors.js';
import { bind } from '../src/functors/bind.js';
import { Callable } from '../src/functors/callable.js';
import { checkElements, type Range } from '../src/ranges/range.js';
import type { ElementType } from '../src/types/element-type.js';
import { u32 } from '../src/types/scalars.js';
import { tupleMembers } from '../src/types/tuple.js';

/** Whether a callback takes the index, which comes after the element or after the members of a zip. */
function takesIndex(callback: unknown, element: ElementType): boolean {
  if (!(callback instanceof Callable)) return false;
  const { argTypes } = callback;
  return argTypes.length > (argTypes[0] === element ? 1 : (tupleMembers(element)?.length ?? 1));
}

/** What can be checked before the ranges are known: the side of the callback that faces the transform. */
export function checkCallback(
  call: string,
  name: 'load' | 'store',
  callback: unknown,
  type: ElementType,
): void {
  if (callback === undefined) return;
  if (name === 'store' || !(callback instanceof Callable)) {
    bind(
      call,
      name,
      callback,
      takesIndex(callback, type) ? [type, u32] : [type],
      name === 'load' ? type : 'value',
    );
  } else if (callback.returns !== type) {
    throw new ImpulseError('type-mismatch', call, `load is ${show(callback)}; it must return ${type.name}.`);
  }
}

/** `range` as elements of `type`, through the callback if there is one. */
export function withLoad(call: string, range: Range, load: unknown, type: ElementType): Range {
  if (load === undefined) {
    checkElements(call, 'input', range, type);
    return range;
  }
  const indexed = takesIndex(load, range.type);
  return new Mapped(range, type, {
    read: bind(call, 'load', load, indexed ? [range.type, u32] : [range.type], type).callee,
    indexed,
  });
}

export function withStore(call: string, range: Range, store: unknown, type: ElementType): Range {
  if (store === undefined) {
    checkElements(call, 'output', range, type);
    return range;
  }
  const indexed = takesIndex(store, type);
  return new Mapped(range, type, {
    write: bind(call, 'store', store, indexed ? [type, u32] : [type], range.type).callee,
    indexed,
  });
}
