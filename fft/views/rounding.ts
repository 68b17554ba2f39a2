/** How a result is stored in a range of another type. A sum that should be 1 may come to 0.9999999, so it is never truncated. */
import { Conversion } from '../../src/functors/convert.js';
import { type ElementType, memberIn, typedValue, widen } from '../../src/types/element-type.js';
import { comesBefore } from '../../src/types/order.js';
import { f64 } from '../../src/types/wide/types.js';
import { code, fn, list } from '../../src/codegen/code.js';
import type { Part, Source } from '../../src/codegen/source.js';

export const isInteger = ({ traits }: ElementType): boolean =>
  traits.fromIndex !== undefined && !traits.order?.isNaN;

/**
 * `fn(value: from) -> to`, between two real or two complex types, of which `from` is the arithmetic's. An integer is the
 * nearest that its type holds, with ties to even, and 0 for NaN.
 */
export function roundedTo(from: ElementType, to: ElementType): Source {
  if (isInteger(to)) return from === f64 ? nearestToF64(to) : nearestToF32(from, to);
  const [sources, targets] = [from.traits.members, to.traits.members];
  if (!sources || !targets?.some(({ type }) => isInteger(type))) return new Conversion(from, to);
  const parts = targets.map(
    ({ type }, k) => code`${roundedTo(sources[k].type, type)}(${memberIn('value', sources[k])})`,
  );
  return fn('round_parts')`(value: ${from}) -> ${to} { return ${to}(${list(parts)}); }`;
}

/** `fn(value: from) -> to`, between two integer types. The result is the nearest that `to` holds. */
export function saturatedTo(from: ElementType, to: ElementType): Source {
  const [own, wanted] = [limitsOf(from), limitsOf(to)];
  const limit = (value: number): Source => typedValue(from, from.bytes === 8 ? BigInt(value) : value);
  const [lowest, highest] = wanted;
  const isBelow = comesBefore(from);
  return fn('saturate_integer')`(value: ${from}) -> ${to} {
    var kept = value;
    ${lowest > own[0] && code`kept = select(kept, ${limit(lowest)}, ${isBelow}(value, ${limit(lowest)}));`}
    ${highest < own[1] && code`kept = select(kept, ${limit(highest)}, ${isBelow}(${limit(highest)}, value));`}
    return ${new Conversion(from, to)}(kept);
  }`;
}

function limitsOf({ traits: { order } }: ElementType): [lowest: number, highest: number] {
  return [Number(order?.lowest), Number(order?.highest)];
}

function nearestToF32(from: ElementType, to: ElementType): Source {
  // A conversion to 64 bits stops at the ends of the type by itself.
  if (to.bytes === 8)
    return fn('nearest_integer')`(value: f32) -> ${to} { return ${new Conversion(from, to)}(round(value)); }`;
  const [lowest, highest] = limitsOf(to);
  // The largest 32-bit integers are not floats, so a clamp would stop short of them.
  return fn('nearest_integer')`(value: f32) -> ${to} {
    let is_nan = (bitcast<u32>(value) & 0x7fffffffu) > 0x7f800000u;
    let whole = max(round(select(value, 0.0, is_nan)), ${lowest}.0);
    let is_beyond = whole > ${highest >= 2 ** 24 ? (highest + 1) * (1 - 2 ** -24) : highest}.0;
    return select(${to}(select(whole, 0.0, is_beyond)), ${to}(${highest}), is_beyond);
  }`;
}

function nearestToF64(to: ElementType): Source {
  const { plus, minus } = f64.traits.operators ?? {};
  const converted = code`${new Conversion(f64, widen(to))}(whole)`;
  const [lowest, highest] = limitsOf(to);
  const clamped: Part =
    to.bytes < 4 ? code`clamp(${converted}, ${to}(${lowest}), ${to}(${highest}))` : converted;
  return fn('nearest_integer')`(value: ${f64}) -> ${to} {
    // Numbers from 2^52 on have no fraction, so adding that much rounds it away.
    let is_whole = (value.y & 0x7fffffffu) >= 0x43300000u;
    let shift = vec2u(0u, select(0x43300000u | (value.y & 0x80000000u), 0u, is_whole));
    let shifted = ${plus?.('value', 'shift')};
    let whole = ${minus?.('shifted', 'shift')};
    return ${clamped};
  }`;
}
