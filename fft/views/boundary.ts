/**
 * Between the caller's ranges and the values that are transformed: callbacks, storage types and scaling. Each is a
 * mapping range around the input or the output, so the first and last pass fuse it like any other.
 */
import { Computed } from '../../iterators/computed.js';
import { Mapped } from '../../iterators/mapped.js';
import { ImpulseError, show } from '../../src/core/errors.js';
import { bind } from '../../src/functors/bind.js';
import { Callable } from '../../src/functors/callable.js';
import { Conversion } from '../../src/functors/convert.js';
import type { Range } from '../../src/ranges/range.js';
import { type ElementType, widen } from '../../src/types/element-type.js';
import { u32 } from '../../src/types/scalars.js';
import { tupleMembers } from '../../src/types/tuple.js';
import { code, fn } from '../../src/codegen/code.js';
import type { Part, Source } from '../../src/codegen/source.js';
import type { Arithmetic } from '../math/arithmetic.js';
import { roundedTo } from './rounding.js';

export const isReal = ({ traits }: ElementType): boolean => traits.fromIndex !== undefined;

/** Any pair of numbers will do, so a zip of two vectors is planar complex data. */
export const isComplex = ({ traits }: ElementType): boolean =>
  traits.members?.length === 2 && traits.members.every(({ type }) => isReal(type));

/** `range`, which holds numbers of the same form as `type`, as elements of `type`. */
export function convertedTo(call: string, name: string, range: Range, type: ElementType): Range {
  if (range.type === type) return range;
  if (isReal(type) ? !isReal(range.type) : !isComplex(range.type)) {
    const wanted = isReal(type)
      ? 'real numbers, such as f32'
      : 'complex numbers, such as complex(f32) or a zip of two vectors';
    throw new ImpulseError('type-mismatch', call, `${name} holds ${range.type.name}; pass ${wanted}.`);
  }
  return new Mapped(range, type, {
    read: new Conversion(range.type, type),
    write: roundedTo(type, range.type),
  });
}

/** Multiplies real parts by `scale` and imaginary ones by `sign` × `scale`, on the way in or out. Both are parameters. */
export function scaled(range: Range, math: Arithmetic, scale: number, sign = 1): Range {
  const times = (part: Part, factor: number): Source => math.onReals('multiplies', part, math.number(factor));
  const result =
    range.type === math.real
      ? times('value', scale)
      : math.make(times(math.re('value'), scale), times(math.im('value'), sign * scale));
  const multiply = fn('scale')`(value: ${range.type}) -> ${range.type} { return ${result}; }`;
  return new Scaled(range, scale, multiply);
}

/** A scaled range that exposes its base, so that a solver can store to that memory in wider accesses. */
export class Scaled extends Mapped {
  constructor(
    readonly unscaled: Range,
    readonly scale: number,
    multiply: Source,
  ) {
    super(unscaled, unscaled.type, { read: multiply, write: multiply });
  }
}

/** The type on the side of a callback that faces the transform. */
export function facingType(name: 'load' | 'store', callback: unknown): ElementType | undefined {
  return callback instanceof Callable
    ? name === 'load'
      ? callback.returns
      : callback.argTypes.at(0)
    : undefined;
}

/** Checks the side of a callback that faces the transform. The other side is checked when the ranges are known. */
export function checkCallback(call: string, name: 'load' | 'store', callback: unknown, real: boolean): void {
  if (callback === undefined) return;
  const facing = facingType(name, callback);
  if (facing && (real ? isReal(facing) : facing.traits.kind === 'complex')) return;
  const wanted = `a functor that ${name === 'load' ? 'returns' : 'takes'} ${real ? 'f32' : 'complex(f32)'}`;
  throw new ImpulseError(
    callback instanceof Callable ? 'type-mismatch' : 'invalid-argument',
    call,
    `${name} is ${show(callback)}; pass ${wanted}.`,
  );
}

export const storesNothing = (store: unknown): boolean => store instanceof Callable && !store.returns;

/** A callback takes an element, or the members of a zip, and then perhaps the index. */
function bindCallback(
  call: string,
  name: string,
  callback: Callable,
  element: ElementType,
  wanted?: ElementType,
): { callee: Source; indexed: boolean } {
  const { argTypes } = callback;
  const indexed = argTypes.length > (argTypes[0] === element ? 1 : (tupleMembers(element)?.length ?? 1));
  return { callee: bind(call, name, callback, indexed ? [element, u32] : [element], wanted).callee, indexed };
}

/** `range` as elements of `type`, through the callback if there is one. */
export function withLoad(
  call: string,
  range: Range,
  load: unknown,
  type: ElementType,
  name = 'input',
): Range {
  if (!(load instanceof Callable)) return convertedTo(call, name, range, type);
  // A packed type is its wide one in WGSL, so a callback may name either.
  const element = load.argTypes[0] === widen(range.type) ? widen(range.type) : range.type;
  const { callee, indexed } = bindCallback(call, 'load', load, element);
  return convertedTo(call, 'load', new Mapped(range, load.returns ?? type, { read: callee, indexed }), type);
}

/** There is no `range` if the callback returns nothing, and so puts the results somewhere itself. */
export function withStore(
  call: string,
  range: Range | undefined,
  length: number,
  store: unknown,
  type: ElementType,
  name = 'output',
): Range {
  if (!(store instanceof Callable)) return convertedTo(call, name, range ?? missing(call), type);
  const [element] = store.argTypes;
  const wanted = range && (store.returns === widen(range.type) ? store.returns : range.type);
  const { callee, indexed } = bindCallback(call, 'store', store, element, wanted);
  const sink = range
    ? new Mapped(range, element, { write: callee, indexed })
    : new Computed('redirected', element, { length }, { store: code`${callee}(value${indexed && ', i'});` });
  return convertedTo(call, 'store', sink, type);
}

function missing(call: string): never {
  throw new ImpulseError('invalid-argument', call, 'there is no output; pass a range.');
}
