import {
  atomics,
  constant,
  counting,
  f32,
  functor,
  i32,
  kernel,
  lengthOf,
  map,
  maximum,
  negate,
  reduce,
  reversed,
  take,
  u8,
  u32,
  vec2,
  wgsl,
  workgroupArgsort,
  workgroupExclusiveScan,
  workgroupInclusiveScan,
  workgroupReduce,
  workgroupSort,
  writer,
} from 'impulse-gpu';
import { expect, test } from 'vitest';
import { blockEnergiesByScan } from '../../../examples/custom-kernel/prototype.js';
import { blockEnergiesByKernel } from '../../../examples/custom-kernel/tuned.js';
import { expectRejection, expectThrow, suiteContext } from '../../support/contexts.js';
import { expectSame, iota, randomWords } from '../../support/data.js';

const gpu = await suiteContext({ limits: { maxComputeWorkgroupsPerDimension: 3 } });

test('a kernel reads and writes any range, over more workgroups than one dispatch has', async () => {
  const y = gpu.vector(u8, 50);
  const output = take(reversed(y), reduce(constant(u32, 1, 45), { on: gpu }));
  const fill = (gain: number) => kernel({ workgroupSize: 4 })`
    if (index < ${lengthOf(output)}) {
      ${writer(output)}(index, u32(${map(counting(i32, 50), negate)}(index) * ${i32(-gain)}) + 100 * (lane + 4 * group - index));
    }`;
  fill(1).dispatch(13);
  const { pipelines } = gpu.stats;
  fill(2).dispatch(13);
  fill(3).dispatch(0);
  expect(gpu.stats.pipelines).toBe(pipelines);
  expectSame(
    await y.read(),
    iota(50).map((i) => (i < 5 ? 0 : 2 * (49 - i))),
  );
});

test('workgroup memory and atomics', async () => {
  const digits = randomWords(640, 1, 8);
  const counts = gpu.vector(u32, 8);
  const local = wgsl`var<workgroup> local: array<atomic<u32>, 8>;`;
  kernel({ workgroupSize: 32 })`
    atomicAdd(&${local}[${gpu.vector(u32, digits)}(index)], 1u);
    workgroupBarrier();
    if (lane < 8) { ${atomics(counts).add}(lane, atomicLoad(&${local}[lane])); }
  `.dispatch(20);
  expectSame(
    await counts.read(),
    iota(8).map((digit) => digits.filter((d) => d === digit).length),
  );
});

test.each([
  [1, 1],
  [17, 17],
  [100, 35],
  [64, 0],
])('collectives over %i lanes, %i of them with values', async (size, count) => {
  const data = randomWords(2 * size, size, 1000);
  const [x, sums, highest, before] = [
    gpu.vector(u32, data),
    gpu.vector(u32, 2 * size),
    gpu.vector(u32, 2 * size),
    gpu.vector(vec2(u32), 2 * size),
  ];
  const sum = workgroupReduce(u32, { init: 5 });
  const ends = functor({ a: vec2(u32), b: vec2(u32) }, vec2(u32))`vec2u(a.x, b.y)`;
  kernel({ workgroupSize: size })`
    let v = ${x}(index);
    let count = ${u32(count)};
    ${writer(sums)}(index, ${sum}(lane, v, count) + ${sum}(lane, 1, count));
    ${writer(highest)}(index, ${workgroupInclusiveScan(u32, { op: maximum })}(lane, v, count));
    ${writer(before)}(index, ${workgroupExclusiveScan(vec2(u32), { op: ends })}(lane, vec2u(v), count));
  `.dispatch(2);
  const held = (i: number, lanes: number) => [
    ...data.subarray(i - (i % size)).subarray(0, Math.min(lanes, count)),
  ];
  expectSame(
    await sums.read(),
    iota(2 * size).map((i) => held(i, size).reduce((a, b) => a + b + 1, 10)),
  );
  expectSame(
    await highest.read(),
    iota(2 * size).map((i) => Math.max(0, ...held(i, (i % size) + 1))),
  );
  expectSame(
    await before.read(),
    [...iota(2 * size)].flatMap((i) => [held(i, i % size).at(0) ?? 0, held(i, i % size).at(-1) ?? 0]),
  );
});

test('bad kernels', async () => {
  const y = gpu.vector(f32, 4);
  kernel({ workgroupSize: 8 })`${writer(y)}(index, 1);`.dispatch(1);
  await expectRejection(y.read(), 'out-of-range', /index 7/);
  kernel({ workgroupSize: 8 })`
    ${writer(y)}(0, 1);
    let a: u32 = 0.5;`.dispatch(1);
  await expectRejection(y.read(), 'shader', /line 3 of a kernel:\n {2}let a/);
  expectThrow(() => kernel({ workgroupSize: 0 }), 'invalid-argument');
  expectThrow(
    () => kernel({ workgroupSize: 2 ** 16 })`${writer(y)}(0, 1);`.dispatch(1),
    'limit-exceeded',
    /maxComputeInvocationsPerWorkgroup/,
  );
  expectThrow(() => kernel({ workgroupSize: 1 })`${writer(y)}(0, 1);`.dispatch(0.5), 'invalid-argument');
});

test('the example’s prototype and its custom kernel give equal results', async () => {
  // Small whole numbers keep every sum exact, whatever its order.
  const data = Float32Array.from(randomWords(5000, 1, 9), (v) => v - 4);
  const [samples, byScan, byKernel] = [gpu.vector(f32, data), gpu.vector(f32, 17), gpu.vector(f32, 17)];
  blockEnergiesByScan(gpu, samples, 300, byScan);
  blockEnergiesByKernel(samples, 300, byKernel);
  const expected = iota(17).map((b) =>
    data.subarray(300 * b, 300 * (b + 1)).reduce((sum, v) => sum + v * v, 0),
  );
  expectSame(await byScan.read(), expected);
  expectSame(await byKernel.read(), expected);
});

test.each([
  [64, 64],
  [48, 29],
  [1, 1],
  [32, 0],
])('a workgroup of %i sorts %i keys, stably', async (size, count) => {
  const keys = randomWords(size, 3, 10);
  const [x, sorted, sources] = [gpu.vector(u32, keys), gpu.vector(u32, size), gpu.vector(u32, size)];
  const descending = { descending: true };
  kernel({ workgroupSize: size })`
    let key = ${x}(lane);
    ${writer(sorted)}(lane, ${workgroupSort(u32, descending)}(lane, key, ${u32(count)}));
    ${writer(sources)}(lane, ${workgroupArgsort(u32, descending)}(lane, key, ${u32(count)}));
  `.dispatch(1);
  const order = iota(size);
  order.subarray(0, count).sort((a, b) => keys[b] - keys[a] || a - b);
  expectSame(await sources.read(), order);
  expectSame(
    await sorted.read(),
    order.map((lane) => keys[lane]),
  );
});
