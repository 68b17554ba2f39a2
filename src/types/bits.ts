/**
 * Elements as raw words. A shader may flush subnormals, drop the sign of zero and rewrite NaNs, so kernels that only
 * move elements move their bits.
 */
import { times } from '../core/math.js';
import { code, fn, list } from '../codegen/code.js';
import type { Part, Source } from '../codegen/source.js';
import type { ElementType } from './element-type.js';
import { u32 } from './scalars.js';

/** The type that is stored as `type` is, but gives its words no meaning. A tuple stays a tuple. */
export const bitsOf = (type: ElementType): ElementType => type.traits.bits?.() ?? u32;

/** The value of type `to` that is stored as the same words as `value`. */
function reinterpret(value: Part, from: ElementType, to: ElementType): Part {
  return from === to ? value : to.traits.decode(from.traits.encode(value));
}

/** `reinterpret` as a function. */
export function reinterpreter(from: ElementType, to: ElementType): Source {
  return {
    parts: () => ['reinterpret', from, to],
    emit: (out) =>
      out.text(fn('reinterpret')`(value: ${from}) -> ${to} { return ${reinterpret('value', from, to)}; }`),
  };
}

/** A function on the bits of values that calls `callee` with the values themselves. */
export function onBits(callee: Source, type: ElementType, arity: number, returns: ElementType): Source {
  const bits = bitsOf(type);
  if (bits === type) return callee;
  const names = times(arity, (k) => 'abcd'[k]);
  const values = names.map((name) => code`${reinterpreter(bits, type)}(${name})`);
  return fn('on_bits')`(${list(names.map((name) => code`${name}: ${bits}`))}) -> ${returns} {
    return ${callee}(${list(values)});
  }`;
}
