import fc from 'fast-check';
import {
  type Context,
  counting,
  discard,
  f32,
  f64,
  functor,
  hostVector,
  map,
  permute,
  reversed,
  slice,
  strided,
  take,
  u8,
  u32,
  zip,
} from 'impulse-gpu';
import { expect, test } from 'vitest';
import {
  describeKernels,
  expectRejection,
  expectThrow,
  FULL_SIZE,
  testContext,
} from '../../support/contexts.js';
import { describePaged } from '../../support/paged-contexts.js';

const upTo = (length: number): number[] => Array.from({ length }, (_, i) => i);

function anyPartOfAView(gpu: Context): void {
  test.each([u8, u32, f64])('any part of a view of $name is read and stored', async (type) => {
    const cases = fc.tuple(fc.nat(700), fc.nat(800), fc.nat(700), fc.nat(700));
    await fc.assert(
      fc.asyncProperty(cases, async ([length, count, a, b]) => {
        const data = upTo(length).map((i) => (i * 7) % 251);
        const [start, end] = [Math.min(a, b, length), Math.min(Math.max(a, b), length)];
        const view = take(reversed(gpu.vector(type, data)), gpu.scalar(u32, Math.min(count, length)));
        const expected = data.toReversed().slice(0, count);
        expect([...(await view.read(start, end))]).toEqual(expected.slice(start, end));
        expect([...(await gpu.vector(view).read())]).toEqual(upTo(length).map((i) => expected[i] ?? 0));
      }),
      { seed: 5, numRuns: 12 },
    );
  });
}

describePaged('reading views on pages', 'host', 256, anyPartOfAView);

describeKernels(
  'reading views',
  (gpu) => {
    anyPartOfAView(gpu);

    test('a read gives the elements as they were when it was asked for, and keeps no memory', async () => {
      const x = gpu.vector(u32, [1, 2, 3, 4]);
      const { liveBytes } = gpu.stats;
      const pairs = zip(strided(x, 2), map(slice(x, 2), functor({ v: u32 }, f32)`f32(v) / 2`)).read();
      x.write([0, 0, 0, 0]);
      expect(await pairs).toEqual([
        [1, 1.5],
        [3, 2],
      ]);
      expect(gpu.stats.liveBytes).toBe(liveBytes);
    });

    test('NaN payloads and subnormals keep their bits', async () => {
      const bits = [0x7fa00001, 1, 0x80000000, 0xffc12345, 7];
      const floats = await reversed(gpu.vector(u32, bits).as(f32)).read();
      expect([...new Uint32Array(floats.buffer)]).toEqual(bits.toReversed());
    });

    test('a long view with a length on the device is read up to that length', async () => {
      const view = take(counting(u32, 2 ** 19), gpu.scalar(u32, 40_001));
      expect(await view.read(2)).toEqual(Uint32Array.from(upTo(40_001).slice(2)));
    });

    test('an index out of range rejects the read', async () => {
      await expectRejection(permute(gpu.vector(u32, 2), gpu.vector(u32, [0, 9])).read(), 'out-of-range');
    });
  },
  FULL_SIZE,
);

test('a slice is read with no kernel, and a read outlasts its context', async () => {
  const gpu = await testContext();
  const x = gpu.vector(u8, [1, 2, 3, 4, 5]);
  expect([...(await slice(x, 1, 5).read(1, 3))]).toEqual([3, 4]);
  expect(gpu.stats.dispatches).toBe(0);
  const late = take(counting(u32, 2 ** 19), gpu.scalar(u32, 2)).read();
  gpu.destroy();
  expect([...(await late)]).toEqual([0, 1]);
});

test('a view of a host vector is read on the host', async () => {
  expect([...(await reversed(hostVector(u32, [1, 2])).read())]).toEqual([2, 1]);
});

test('a stored copy can be recorded', async () => {
  const gpu = await testContext({ backend: 'host' });
  const x = gpu.vector(u32, [1, 2]);
  const flip = gpu.record(() => gpu.vector(reversed(x)));
  x.write([3, 4]);
  flip.replay();
  expect([...(await flip.result.read())]).toEqual([4, 3]);
});

test('what cannot be read or stored is refused', async () => {
  const gpu = await testContext();
  const x = gpu.vector(u32, 4);
  const view = reversed(x);
  await expectRejection(counting(u32, 3).read(), 'invalid-argument', /gpu\.vector\(range\)/);
  // @ts-expect-error It is write-only.
  await expectRejection(discard(u32, 3).read(), 'type-mismatch', /write-only/);
  await expectRejection(view.read(0, 5), 'out-of-range');
  const inRecording = gpu.record(() => [view.read()]).result[0];
  await expectRejection(inRecording, 'unsupported', /inside record/);
  expectThrow(() => gpu.vector(discard(u32, 3) as never), 'type-mismatch');
  expectThrow(() => gpu.vector(hostVector(u32, 3)), 'context-mismatch');
  x.destroy();
  await expectRejection(view.read(), 'destroyed');
  expectThrow(() => gpu.vector(view), 'destroyed');
  expect(gpu.stats.liveBytes).toBe(0);
});
