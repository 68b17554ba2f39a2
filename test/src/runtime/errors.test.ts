import {
  argsort,
  bool,
  copy,
  copyIf,
  counting,
  discard,
  f32,
  fill,
  functor,
  hostVector,
  identity,
  inclusiveScan,
  map,
  negate,
  permute,
  plus,
  reduce,
  reversed,
  slice,
  sort,
  sortByKey,
  strided,
  take,
  transform,
  u32,
  vec4,
  writer,
  zip,
} from 'impulse-gpu';
import { describe, expect, test } from 'vitest';
import { expectRejection, expectThrow, suiteContext, testContext } from '../../support/contexts.js';
import { expectSame } from '../../support/data.js';

const gpu = await suiteContext();
const broken = (k: number) => functor({ v: f32 }, f32)`v * nothing + ${f32(k)}`;

describe('what the host can check throws at the call, and queues nothing', () => {
  const [x, y, n] = [gpu.vector(f32, 8), gpu.vector(f32, 8), gpu.vector(u32, 8)];
  const gone = gpu.vector(f32, 8);
  gone.destroy();
  const positive = functor({ v: f32 }, bool)`v > 0`;

  test.each<[string, string, RegExp, () => unknown]>([
    [
      'lengths',
      'length-mismatch',
      /^transform: input has 8 elements but output has 7/,
      () => transform(x, take(y, 7), negate),
    ],
    ['key and value lengths', 'length-mismatch', /^sortByKey: /, () => sortByKey(x, take(n, 7))],
    ['element types', 'type-mismatch', /^copy: output holds u32, but f32/, () => copy(x, n as never)],
    [
      'argument types',
      'type-mismatch',
      /takes \(f32\) but is given \(u32\)/,
      () => copyIf(n, n, positive as never),
    ],
    [
      'argument order',
      'type-mismatch',
      /takes \(u32, f32\)/,
      () => transform(zip(x, n), y, functor({ a: u32, b: f32 }, f32)`b`),
    ],
    ['a return type', 'type-mismatch', /returns bool, but f32/, () => transform(x, y, positive as never)],
    ['an init', 'type-mismatch', /init has type u32/, () => reduce(x, { init: u32(1) as never })],
    ['a read-only output', 'type-mismatch', /read-only/, () => fill(map(x, negate) as never, 1)],
    ['a write-only input', 'type-mismatch', /write-only/, () => reduce(discard(f32, 8) as never)],
    ['an array for a range', 'invalid-argument', /gpu\.vector/, () => sort([2, 1] as never)],
    ['a misspelt option', 'invalid-argument', /"decending"/, () => sort(x, { decending: true } as never)],
    ['a functor for options', 'invalid-argument', /got plus/, () => reduce(x, plus as never)],
    ['a destroyed vector', 'destroyed', /^reduce: /, () => reduce(reversed(gone))],
    [
      'one in a functor',
      'destroyed',
      /destroyed/,
      () => transform(x, y, functor({ v: f32 }, f32)`${gone}(0)`),
    ],
    ['host and device', 'context-mismatch', /with copy/, () => transform(hostVector(f32, 8), y, negate)],
    ['a shifted overlap', 'overlap', /output overlaps input/, () => inclusiveScan(take(x, 7), slice(x, 1))],
    ['a reversed overlap', 'overlap', /overlaps/, () => copy(x, reversed(x))],
    ['a strided overlap', 'overlap', /overlaps/, () => copy(take(x, 4), strided(x, 2))],
    ['a gather in place', 'overlap', /overlaps/, () => copy(permute(x, n), x)],
    ['compaction in place', 'overlap', /overlaps/, () => copyIf(x, x, positive)],
    ['one output twice', 'overlap', /overlaps itself/, () => copy(zip(y, y), zip(x, x))],
    ['keys as values', 'overlap', /keys overlaps values/, () => sortByKey(x, x)],
    [
      'a functor that reads the output',
      'overlap',
      /in a functor/,
      () => transform(n, x, functor({ i: u32 }, f32)`${x}(i)`),
    ],
    [
      'a functor that writes what is being reduced',
      'overlap',
      /in a functor overlaps input/,
      () => reduce(map(x, functor({ v: f32 }, f32)`${writer(x)}(0u, v); return v;`)),
    ],
    [
      'one vector under two types',
      'overlap',
      /overlaps/,
      () => transform(reversed(gpu.wrap(u32, x.buffer)), x, functor({ v: u32 }, f32)`1`),
    ],
    [
      'a vector past the limits',
      'limit-exceeded',
      /the most is 17179869184/,
      () => gpu.vector(vec4(f32), 2 ** 30 + 1),
    ],
  ])('%s', (_, code, message, action) => {
    const { dispatches, liveBytes } = gpu.stats;
    expectThrow(action, code, message);
    expect(gpu.stats).toMatchObject({ dispatches, liveBytes });
  });

  test('another context’s vector or Scalar', async () => {
    const other = await testContext();
    expectThrow(() => copy(other.vector(f32, 8), x), 'context-mismatch');
    expectThrow(() => fill(take(x, reduce(other.vector(u32, 1))), 1), 'context-mismatch');
    expectThrow(() => reduce(x, { on: other }), 'context-mismatch');
  });

  test('more pages than bindings, even when only a late kernel has too many', async () => {
    const small = await testContext({
      limits: { maxStorageBufferBindingSize: 256, maxStorageBuffersPerShaderStage: 4 },
    });
    const [keys, ranks] = [small.vector(u32, 500), small.vector(u32, 500)];
    const compare = functor({ a: u32, b: u32 }, bool)`${ranks}(a) < ${ranks}(b)`;
    const { dispatches, liveBytes } = small.stats;
    expectThrow(
      () => argsort(keys, keys, { compare }),
      'limit-exceeded',
      /maxStorageBuffersPerShaderStage is 4 and maxStorageBufferBindingSize is 256/,
    );
    expect(small.stats).toMatchObject({ dispatches, liveBytes });
  });
});

describe.each(['when JavaScript yields', 'at once'])(
  'a functor that does not compile, submitted %s',
  (when) => {
    test('rejects what depends on it and nothing else', async () => {
      const own = await testContext();
      const [x, bad, downstream, before, after] = [
        own.vector(f32, [1, 2]),
        ...[0, 1, 2, 3].map(() => own.vector(f32, 2)),
      ];
      transform(x, before, negate);
      transform(x, bad, broken(1));
      copy(bad, downstream);
      const total = reduce(downstream);
      copy(before, after);
      if (when === 'at once') own.flush();
      await expectRejection(total, 'shader', /^transform: .*nothing/s);
      for (const vector of [bad, bad, downstream]) await expectRejection(vector.read(), 'shader');
      expectSame(await after.read(), [-1, -2]);
      expectSame(await x.read(), [1, 2]);
      await own.done();
    });
  },
);

test('a failed vector recovers when all of it is replaced', async () => {
  const [x, y] = [gpu.vector(f32, [1, 2]), gpu.vector(f32, 2)];
  transform(x, y, broken(1));
  fill(take(y, 1), 5);
  y.write([5]);
  transform(y, y, negate);
  await expectRejection(y.read(), 'shader');
  transform(x, y, negate);
  expectSame(await y.read(), [-1, -2]);
  transform(x, y, broken(2));
  y.write([7, 8]);
  expectSame(await y.read(), [7, 8]);
});

test('a failure does not stay in pooled scratch', async () => {
  const keys = gpu.vector(f32, [2, 1]);
  sort(keys, { compare: functor({ a: f32, b: f32 }, bool)`a <` });
  await expectRejection(keys.read(), 'shader');
  const other = gpu.vector(f32, [4, 3]);
  sort(other);
  expectSame(await other.read(), [3, 4]);
});

test('a failure outlasts a long chain of unread work', async () => {
  const x = gpu.vector(f32, 2);
  transform(x, x, broken(3));
  for (let k = 0; k < 100; k++) {
    transform(x, x, identity);
    gpu.flush();
  }
  await expectRejection(x.read(), 'shader');
});

test('a broken functor is reported for an empty range too', async () => {
  await expectRejection(reduce(map(gpu.vector(f32, 0), broken(4))), 'shader');
});

test('a wrapped buffer that its owner destroyed rejects the read', async () => {
  const buffer = gpu.device.createBuffer({ size: 16, usage: 0x80 });
  const total = reduce(gpu.wrap(u32, buffer));
  buffer.destroy();
  await expectRejection(total, 'validation', /reduce/);
  expect(await reduce(counting(u32, 4), { on: gpu })).toBe(6);
});

test('a lost device rejects every read', async () => {
  const own = await testContext();
  const x = own.vector(f32, [1, 2]);
  const total = reduce(x);
  own.device.destroy();
  await expectRejection(total, 'device-lost', /new context/);
  await own.device.lost;
  transform(x, x, negate);
  await expectRejection(x.read(), 'device-lost');
  await expectRejection(own.vector(f32, 1000).read(), 'device-lost');
  await expectRejection(own.done(), 'device-lost');
});
