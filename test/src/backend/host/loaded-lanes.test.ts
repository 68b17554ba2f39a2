/** A reduction loads quads, whose lanes the host maps at once. A reversed view loads single words, and so does not. */
import fc from 'fast-check';
import { bitXor, f32, functor, hostVector, map, reduce, reversed, u32 } from 'impulse-gpu';
import { expect, test } from 'vitest';
import { randomFloats } from '../../../support/data.js';
import { fragmentOf } from './differential.js';

/** Each changes the word `w` or the float `x`, which stays finite. `k` is the same in every lane. */
const STEPS = [
  'w = w * 2654435761u + k;',
  'w ^= w >> 7u;',
  'w = (w << k) | (w >> 3u);',
  'w += k << (w & 7u);',
  'w -= u32(i32(w) >> 5u);',
  'w += u32(max(i32(w), -9)) ^ min(w, 0x70000000u);',
  'w = select(w + 1u, ~w, (w < 0x90000000u) & (x > 0.0));',
  'w = select(w, w * 3u, (i32(w) <= 0) | (x == 0.0));',
  'w = select(w, w + 5u, (k > 2u) & (w != 0u));',
  'w = select(w * 5u, w, k > 2u);',
  'w += w / (k + 1u);',
  'w ^= bitcast<u32>(x);',
  'x = abs(x) * 0.75 - 0.3;',
  'x = sqrt(abs(x)) / -1.5;',
  'x -= floor(x * 7.0) / 7.0;',
  'x = clamp(x * f32(k), -0.5, 2.0);',
  'x = select(-x, x + 0.1, (w & 4u) == 0u);',
  'x += bitcast<f32>((w >> 9u) | 0x3f800000u);',
];

test('SIMD from a load gives the bits that scalars do', async () => {
  const data = hostVector(f32, randomFloats(1003));
  const programs = fc.array(fc.constantFrom(...STEPS), { minLength: 3, maxLength: 12 });
  const property = fc.asyncProperty(programs, fc.nat(5), async (steps, k) => {
    const hash = functor({ v: f32 }, u32)`
      let k = ${u32(k)};
      var x = v;
      var w = bitcast<u32>(v);
      ${fragmentOf(steps.join('\n'))}
      return w + bitcast<u32>(x);`;
    const [inQuads, singly] = [data, reversed(data)].map((range) => reduce(map(range, hash), { op: bitXor }));
    expect(await inQuads).toBe(await singly);
  });
  await fc.assert(property, { numRuns: 60, seed: 1 });
});
