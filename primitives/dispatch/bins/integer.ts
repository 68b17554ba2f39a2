/**
 * `floor((sample - lower) * bins / (upper - lower))`, exactly. Numbers here are unsigned and 64 bits wide: a `vec2u`,
 * low word first. A span can be 2^64, so it is held as `last`, one less.
 */
import type { Call } from '../../../src/call/call.js';
import type { ElementType } from '../../../src/types/element-type.js';
import { orderKey } from '../../../src/types/order.js';
import { u32 } from '../../../src/types/scalars.js';
import { struct } from '../../../src/types/struct.js';
import { vec2 } from '../../../src/types/vectors.js';
import { isBelow, subtract, wideProduct } from '../../../src/types/wide/two-words.js';
import { code, fn } from '../../../src/codegen/code.js';
import { uint } from '../../../src/codegen/parameter.js';
import type { Source } from '../../../src/codegen/source.js';
import { type Binning, NO_BIN } from '../../kernels/histogram.js';

/** `fn(part, factor, last) -> vec3u`: the remainder and, in `z`, the quotient of `part * factor` by a span above `part`. `factor` is at most 2^32. */
function scaler(): Source {
  const add = fn('add_within_span')`(sum: vec3u, part: vec2u, last: vec2u) -> vec3u {
    let room = ${subtract()}(last, part);
    if (${isBelow()}(room, sum.xy)) { return vec3u(${subtract()}(${subtract()}(sum.xy, room), vec2u(1u, 0u)), sum.z + 1u); }
    return vec3u(${subtract()}(last, ${subtract()}(room, sum.xy)), sum.z);
  }`;
  return fn('scale_within_span')`(part: vec2u, factor: vec2u, last: vec2u) -> vec3u {
    var product = vec3u();
    for (var bit = select(32u - countLeadingZeros(factor.x), 33u, factor.y != 0u); bit > 0u; bit--) {
      product = ${add}(vec3u(product.xy, 2u * product.z), product.xy, last);
      if (bit == 33u || ((factor.x >> (bit - 1u)) & 1u) != 0u) { product = ${add}(product, part, last); }
    }
    return product;
  }`;
}

/** `closed` says that `upper` is itself in the last bin. `type` is 32 or 64 bits wide. */
export function integerBins(
  call: Call,
  type: ElementType,
  lower: Source,
  upper: Source,
  closed: boolean,
  bins: Source,
): Binning {
  const Wide = vec2(u32);
  // For 32-bit samples, bins / span is also kept in fixed point: `whole`, and a `fraction` that is rounded up.
  const Scale = struct({ lower: Wide, last: Wide, fraction: Wide, whole: u32, bins: u32 });
  const [low, high = '0u'] = orderKey(type, 'value').toReversed();
  const widen = fn('widen')`(value: ${type}) -> vec2u { return vec2u(${low}, ${high}); }`;
  const isNarrow = type.traits.size === 4;
  const measure = fn('measure_bins')`(lower: vec2u, upper: vec2u, open: u32, bins: u32) -> ${Scale} {
    var scale: ${Scale};
    if (open == 1u && !${isBelow()}(lower, upper)) { return scale; }
    scale.lower = lower;
    scale.last = ${subtract()}(${subtract()}(upper, lower), vec2u(open, 0u));
    scale.bins = bins;
    ${isNarrow && code`scale = ${withFixedPoint(Scale)}(scale);`}
    return scale;
  }`;
  const binOf = fn('integer_bin')`(sample: ${type}, scale: ${Scale}) -> u32 {
    let offset = ${subtract()}(${widen}(sample), scale.lower);
    if (scale.bins == 0u || ${isBelow()}(scale.last, offset)) { return ${NO_BIN}; }
    ${isNarrow ? code`return ${timesFixedPoint(Scale)}(offset.x, scale);` : code`return ${scaler()}(offset, vec2u(scale.bins, 0u), scale.last).z;`}
  }`;
  const scale = code`${measure}(${widen}(${lower}), ${widen}(${upper}), ${uint('open', Number(!closed))}, ${bins})`;
  const cell = call.scratch(Scale, 1);
  return {
    prepare: code`if (i == 0u) { ${cell.store}(0u, ${scale}); }`,
    setting: code`${cell.load}(0u)`,
    binOf,
  };
}

/** Rounding the fraction up errs by less than 2^-32 over all offsets, and no sample is that close below an edge. */
const withFixedPoint = (Scale: ElementType): Source => fn('with_fixed_point')`(given: ${Scale}) -> ${Scale} {
  var scale = given;
  let span = scale.last.x + 1u;
  scale.whole = select(scale.bins / span, 0u, span == 0u);
  let high = ${scaler()}(vec2u(scale.bins - scale.whole * span, 0u), vec2u(0u, 1u), scale.last);
  scale.fraction = vec2u(${scaler()}(high.xy, vec2u(0u, 1u), scale.last).z + 1u, high.z);
  return scale;
}`;

const timesFixedPoint = (Scale: ElementType): Source => fn(
  'times_fixed_point',
)`(offset: u32, scale: ${Scale}) -> u32 {
  let upper = ${wideProduct()}(offset, scale.fraction.y);
  let carry = u32(upper.x + ${wideProduct()}(offset, scale.fraction.x).y < upper.x);
  return offset * scale.whole + upper.y + carry;
}`;
