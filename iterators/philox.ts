import { Callable, type Functor } from '../src/functors/callable.js';
import { type U32, u32 } from '../src/types/scalars.js';
import { type Vec, vec2, vec4 } from '../src/types/vectors.js';
import { wideProduct } from '../src/types/wide/two-words.js';
import { fn } from '../src/codegen/code.js';
import type { Emitter, Part, Source } from '../src/codegen/source.js';

/** @internal `fn(counter: vec4u, key: vec2u) -> vec4u` */
export const philoxWords = (): Source => fn('philox')`(counter: vec4u, key: vec2u) -> vec4u {
  var words = counter;
  for (var round = 0u; round < 10u; round++) {
    let bumped = key + round * vec2u(0x9e3779b9u, 0xbb67ae85u);
    let first = ${wideProduct()}(0xd2511f53u, words.x);
    let second = ${wideProduct()}(0xcd9e8d57u, words.z);
    words = vec4u(second.y ^ words.y ^ bumped.x, second.x, first.y ^ words.w ^ bumped.y, first.x);
  }
  return words;
}`;

class Philox extends Callable {
  constructor() {
    super([vec4(u32), vec2(u32)], vec4(u32));
  }

  get [Symbol.toStringTag](): string {
    return 'philox';
  }

  parts(): readonly Part[] {
    return ['philox'];
  }

  emit(out: Emitter): string {
    return out.text(philoxWords());
  }
}

/**
 * Philox 4x32-10 (Salmon and others, 2011): four pseudo-random words for each counter and key. It is the generator
 * under `randomUniform` and `randomNormal`, for functors that draw numbers of their own.
 *
 * @example
 * functor({ i: u32 }, u32)`${philox}(vec4u(i, 0u, 0u, 0u), vec2u(${u32(seed)}, 0u)).x`;
 */
export const philox = /* @__PURE__ */ new Philox() as unknown as Functor<
  [Vec<U32, 4>, Vec<U32, 2>],
  Vec<U32, 4>
>;
