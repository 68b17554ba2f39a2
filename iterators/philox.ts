import type { Functor } from '../src/functors/callable.js';
import { functor } from '../src/functors/functor.js';
import { type Fragment, wgsl } from '../src/functors/template.js';
import { type U32, u32 } from '../src/types/scalars.js';
import { type Vec, vec2, vec4 } from '../src/types/vectors.js';

/** @internal `fn(a: u32, b: u32) -> u32`: the upper word of the 64-bit product. */
export const multiplyHigh = (): Fragment => wgsl`fn multiply_high(a: u32, b: u32) -> u32 {
  let low = (a & 0xffffu) * (b & 0xffffu);
  let middle = (a >> 16u) * (b & 0xffffu) + (low >> 16u);
  let other = (a & 0xffffu) * (b >> 16u) + (middle & 0xffffu);
  return (a >> 16u) * (b >> 16u) + (middle >> 16u) + (other >> 16u);
}`;

/** A functor from a counter and a key to four words. */
export type Philox = Functor<[Vec<U32, 4>, Vec<U32, 2>], Vec<U32, 4>>;

function definePhilox(): Philox {
  const round = wgsl`fn philox_round(words: vec4u, key: vec2u, round: u32) -> vec4u {
    let bumped = key + round * vec2u(0x9e3779b9u, 0xbb67ae85u);
    return vec4u(
      ${multiplyHigh()}(0xcd9e8d57u, words.z) ^ words.y ^ bumped.x, 0xcd9e8d57u * words.z,
      ${multiplyHigh()}(0xd2511f53u, words.x) ^ words.w ^ bumped.y, 0xd2511f53u * words.x);
  }`;
  return functor({ counter: vec4(u32), key: vec2(u32) }, vec4(u32))`
    var words = counter;
    for (var round = 0u; round < 10u; round++) { words = ${round}(words, key, round); }
    return words;`;
}

/**
 * Philox 4x32-10 (Salmon and others, 2011): four pseudo-random words for each counter and key. It is the generator
 * under `randomUniform` and `randomNormal`, for functors that draw numbers of their own.
 *
 * @example
 * functor({ i: u32 }, u32)`${philox}(vec4u(i, 0u, 0u, 0u), vec2u(${u32(seed)}, 0u)).x`;
 */
export const philox: Philox = /* @__PURE__ */ definePhilox();
