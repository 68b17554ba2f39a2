/**
 * The Box-Muller transform. WGSL allows `sin` and `cos` an error of 2^-11, and `log` near 1 an error larger than its
 * result, so series stand in for them.
 */
import { fn } from '../src/codegen/code.js';
import type { Source } from '../src/codegen/source.js';
import { f32 } from '../src/types/scalars.js';
import { cosineAndSine } from '../src/types/trigonometry.js';

/** `fn(word) -> f32`: -ln((word + 1/2) / 2^32). */
const exponential = (): Source => fn('exponential')`(word: u32) -> f32 {
  if (word < 0x80000000u) { return -log((f32(word) + 0.5) * ${2 ** -32}); }
  // -ln(1 - gap) = 2 atanh(s)
  let gap = (f32(~word) + 0.5) * ${2 ** -32};
  let s = gap / (2.0 - gap);
  let t = s * s;
  return 2.0 * s * (1.0 + t * (1.0 / 3 + t * (1.0 / 5 + t * (1.0 / 7 + t * (1.0 / 9 + t * (1.0 / 11 + t / 13))))));
}`;

/** `fn(word) -> vec2f`: the cosine and sine of word / 2^32 turns. */
const direction = (): Source => fn('direction')`(word: u32) -> vec2f {
  let quarters = (word + 0x20000000u) >> 30u;
  let x = f32(bitcast<i32>(word - (quarters << 30u))) * ${(2 * Math.PI) / 2 ** 32};
  return ${cosineAndSine(f32)}(x, quarters);
}`;

/** `fn(a: u32, b: u32) -> vec2f`: two independent standard normal numbers from two random words. */
export const normalPair = (): Source => fn('normal_pair')`(a: u32, b: u32) -> vec2f {
  return sqrt(2.0 * ${exponential()}(a)) * ${direction()}(b);
}`;
