/** A reduction loads quads, whose lanes the host maps at once. A reversed view loads single words, and so does not. */
import fc from 'fast-check';
import { bitXor, f32, functor, hostVector, map, reduce, reversed, transform, u32 } from 'impulse-gpu';
import { expect, onTestFinished, test, vi } from 'vitest';
import { iota, randomFloats } from '../../../support/data.js';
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

test('conditions that are loaded from memory select whole values', async () => {
  const pick = functor({ i: u32 }, f32)`
    var masks: array<vec4<bool>, 8>;
    masks[i] = vec4(true, false, true, false);
    let h = ((select(vec4f(1), vec4f(2), masks[i]) * 3 + 1) * 5 + 2) * 3;
    return h.x + h.y + h.z + h.w;`;
  const picked = map(hostVector(u32, [0, 1, 2, 3, 4]), pick);
  expect([...(await picked.read())]).toEqual([354, 354, 354, 354, 354]);
  expect(await reduce(picked)).toBe(5 * 354);
});

test('an index that is worked out in SIMD keeps its bounds, so the rest of its table is not copied', () => {
  const table = hostVector(u32, iota(2 ** 20));
  const [input, output] = [hostVector(u32, iota(1000)), hostVector(u32, 1000)];
  const lookUp = functor({ v: u32 }, u32)`${table}(((v * 77u + 1u) ^ 5u) & 1023u)`;
  const set = vi.spyOn(Uint32Array.prototype, 'set');
  onTestFinished(() => set.mockRestore());
  transform(input, output, lookUp);
  const copied = set.mock.calls.reduce((sum, [words]) => sum + words.length, 0);
  expect(output.data).toEqual(iota(1000).map((v) => ((v * 77 + 1) ^ 5) & 1023));
  expect(copied).toBeGreaterThan(1000);
  expect(copied).toBeLessThan(10_000);
});
