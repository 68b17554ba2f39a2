/** WGSL functions on unsigned 64-bit integers, held as a `vec2u` with the low word first. */
import { fn, intrinsic } from '../../codegen/code.js';
import type { Source } from '../../codegen/source.js';

export const add = (): Source => intrinsic('u64_add')`(a: vec2u, b: vec2u) -> vec2u {
  let low = a.x + b.x;
  return vec2u(low, a.y + b.y + u32(low < a.x));
}`;

export const subtract = (): Source => intrinsic('u64_subtract')`(a: vec2u, b: vec2u) -> vec2u {
  return vec2u(a.x - b.x, a.y - b.y - u32(a.x < b.x));
}`;

export const negateIf = (): Source => fn('u64_negate_if')`(a: vec2u, negative: bool) -> vec2u {
  return select(a, ${subtract()}(vec2u(), a), negative);
}`;

export const isBelow = (): Source => intrinsic('u64_is_below')`(a: vec2u, b: vec2u) -> bool {
  return select(a.y < b.y, a.x < b.x, a.y == b.y);
}`;

/** The shifts take a count below 64. WGSL takes a count modulo 32, so the bits that cross over go in two steps. */
export const shiftLeft = (): Source => intrinsic('u64_shift_left')`(a: vec2u, count: u32) -> vec2u {
  let n = count & 31u;
  let shifted = vec2u(a.x << n, (a.y << n) | ((a.x >> 1u) >> (31u - n)));
  return select(shifted, vec2u(0u, shifted.x), (count & 32u) != 0u);
}`;

export const shiftRight = (): Source => intrinsic('u64_shift_right')`(a: vec2u, count: u32) -> vec2u {
  let n = count & 31u;
  let shifted = vec2u((a.x >> n) | ((a.y << 1u) << (31u - n)), a.y >> n);
  return select(shifted, vec2u(shifted.y, 0u), (count & 32u) != 0u);
}`;

export const leadingZeros = (): Source => fn('u64_leading_zeros')`(a: vec2u) -> u32 {
  return countLeadingZeros(select(a.y, a.x, a.y == 0u)) + select(0u, 32u, a.y == 0u);
}`;

/** All 64 bits of the product of two words. */
export const wideProduct = (): Source => intrinsic('u32_wide_product')`(a: u32, b: u32) -> vec2u {
  let low = (a & 0xffffu) * (b & 0xffffu);
  let first_cross = (a >> 16u) * (b & 0xffffu) + (low >> 16u);
  let second_cross = (a & 0xffffu) * (b >> 16u) + (first_cross & 0xffffu);
  return vec2u((second_cross << 16u) | (low & 0xffffu), (a >> 16u) * (b >> 16u) + (first_cross >> 16u) + (second_cross >> 16u));
}`;

export const multiply = (): Source => intrinsic('u64_multiply', 25)`(a: vec2u, b: vec2u) -> vec2u {
  return ${wideProduct()}(a.x, b.x) + vec2u(0u, a.x * b.y + a.y * b.x);
}`;

/** The quotient, then the remainder. As with WGSL's own integers, dividing by zero gives the dividend and zero. */
export const divide = (): Source => intrinsic('u64_divide', 1300)`(a: vec2u, b: vec2u) -> vec4u {
  var quotient = a;
  var remainder = vec2u();
  for (var bit = 0u; bit < 64u; bit++) {
    let overflows = remainder.y >= 0x80000000u;
    remainder = ${shiftLeft()}(remainder, 1u) | vec2u(quotient.y >> 31u, 0u);
    let fits = overflows | !${isBelow()}(remainder, b);
    remainder = select(remainder, ${subtract()}(remainder, b), fits);
    quotient = ${shiftLeft()}(quotient, 1u) | vec2u(u32(fits), 0u);
  }
  return select(vec4u(quotient, remainder), vec4u(a, 0u, 0u), (b.x | b.y) == 0u);
}`;
