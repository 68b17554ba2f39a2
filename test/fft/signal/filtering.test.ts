import fc from 'fast-check';
import { complex, f32, f64, i16, i32, i64, take, u32, u64, u8 } from 'impulse-gpu';
import { convolve, correlate, oaconvolve } from 'impulse-gpu/fft';
import { expect, test } from 'vitest';
import { describeKernels, expectThrow, FULL_SIZE, PLACES, suiteContext } from '../../support/contexts.js';
import { holds, randomFloats, randomWords } from '../../support/data.js';
import { relativeError } from '../../support/dft.js';
import { describePaged } from '../../support/paged-contexts.js';

const METHODS = ['auto', 'direct', 'overlap-add', 'fft'] as const;
const MODES = ['full', 'same', 'valid'] as const;

function reference(x: ArrayLike<number>, taps: ArrayLike<number>, mode = 'full'): Float64Array {
  const full = new Float64Array(x.length + taps.length - 1);
  for (let i = 0; i < x.length; i++) for (let j = 0; j < taps.length; j++) full[i + j] += x[i] * taps[j];
  const size =
    mode === 'full' ? full.length : mode === 'same' ? x.length : Math.abs(x.length - taps.length) + 1;
  const start = Math.floor((full.length - size) / 2);
  return full.subarray(start, start + size);
}

describeKernels(
  'filtering',
  (gpu) => {
    test.each(METHODS)('the method %s gives the sums of products', async (method) => {
      const [x, taps] = [randomFloats(1500), randomFloats(150, 2)];
      const actual = await convolve(gpu.vector(f32, x), gpu.vector(f32, taps), { method }).read();
      expect(relativeError(actual, reference(x, taps))).toBeLessThan(3e-6);
    });

    test('integers are exact beyond the digits of f32', async () => {
      const [x, taps] = [randomWords(300, 1, 2 ** 14), randomWords(7, 2, 2 ** 14)];
      const result = convolve(
        gpu.vector(i16, [...x]),
        gpu.vector(
          i32,
          [...taps].map((tap) => -tap),
        ),
      );
      expect(result.type).toBe(i32);
      expect([...(await result.read())]).toEqual([...reference(x, taps)].map((sum) => 0 - sum));
    });

    test('integers are exact beyond the digits of f64', async () => {
      const large = 2n ** 60n + 1n;
      const result = convolve(gpu.vector(i64, [large, -1n]), gpu.vector(u8, [3, 1]));
      expect([...(await result.read())]).toEqual([3n * large, large - 3n, -1n]);
    });
  },
  FULL_SIZE,
);

const host = await suiteContext({ backend: 'host' });

test('every method and mode agrees with the sums, at any lengths', async () => {
  const length = fc.oneof(fc.integer({ min: 1, max: 20 }), fc.integer({ min: 1, max: 900 }));
  const cases = fc.tuple(length, length, fc.constantFrom(...MODES), fc.constantFrom(...METHODS));
  await holds(cases, async ([n, m, mode, method]) => {
    const [x, taps] = [randomFloats(n), randomFloats(m, 2)];
    const actual = await correlate(host.vector(f32, x), host.vector(f32, taps), { mode, method }).read();
    expect(relativeError(actual, reference(x, taps.toReversed(), mode))).toBeLessThan(3e-6);
  });
});

test('correlate conjugates the kernel', async () => {
  const z = host.vector(complex(f32), [0, 2]);
  expect([...(await correlate(z, z).read())]).toEqual([4, 0]);
});

test('integers widen to hold both signs, and an out of narrow ones saturates', async () => {
  const [unsigned, signed] = [host.vector(u32, [2 ** 32 - 1]), host.vector(i32, [-1, 0, 1])];
  expect([...(await convolve(unsigned, signed).read())]).toEqual([1n - 2n ** 32n, 0n, 2n ** 32n - 1n]);
  expect([...(await convolve(unsigned, signed, { out: host.vector(u8, 3) }).read())]).toEqual([0, 0, 255]);
  expect([...(await convolve(unsigned, unsigned, { out: host.vector(u64, 1) }).read())]).toEqual([
    (2n ** 32n - 1n) ** 2n,
  ]);
  expect([...(await convolve(signed, signed, { method: 'fft' }).read())]).toEqual([1, 0, -2, 0, 1]);
});

test.each(METHODS)('the method %s is right near the largest float', async (method) => {
  const [x, taps] = [new Float32Array(600).fill(3e38), new Float32Array(4).fill(0.25)];
  const actual = await convolve(host.vector(f32, x), host.vector(f32, taps), { method }).read();
  expect(relativeError(actual, reference(x, taps))).toBeLessThan(3e-6);
});

test('an empty operand gives an empty result', () => {
  expect(oaconvolve(host.vector(f64, 0), host.vector(f32, 3)).length).toBe(0);
});

test('bad arguments are refused at the call', () => {
  const x = host.vector(f32, 6);
  expectThrow(() => convolve(x, x, { method: 'fast' as never }), 'invalid-argument', /method/);
  expectThrow(() => convolve(x, x, { shape: [2, 2] }), 'length-mismatch', /shape/);
  expectThrow(() => convolve(x, x, { axis: 0, axes: [0] }), 'invalid-argument', /axis and axes/);
  expectThrow(() => convolve(x, x, { out: host.vector(f32, 3) }), 'length-mismatch', /out/);
  expectThrow(() => convolve(x, x, { mode: 'same', out: x }), 'overlap');
  expectThrow(() => convolve(take(x, host.scalar(u32, 2)), x), 'unsupported', /device/);
});

for (const place of PLACES) {
  describePaged('filtering on pages', place, 4096, (gpu) => {
    test.each(['direct', 'overlap-add'] as const)('by the method %s [slow]', async (method) => {
      const [x, taps] = [randomFloats(9001), randomFloats(9, 2)];
      const actual = await convolve(gpu.vector(f32, x), gpu.vector(f32, taps), { method }).read();
      expect(relativeError(actual, reference(x, taps))).toBeLessThan(3e-6);
    });
  });
}
