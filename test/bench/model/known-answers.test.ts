/** The model itself, on kernels whose figures can be worked out by hand. */
import { atomics, copy, type Kernel, kernel, strided, u32, vec4, wgsl, writer } from 'impulse-gpu';
import { afterAll, describe, expect, test } from 'vitest';
import { type KernelReport, Model } from '../../../bench/model/model.js';

const model = await Model.open();
const { gpu } = model;
afterAll(() => gpu.destroy());

const LENGTH = 1024;
const data = Uint32Array.from({ length: 16 * LENGTH }, (_, i) => i);
const [x, y] = [gpu.vector(u32, data), gpu.vector(u32, LENGTH)];
const tag = kernel({ workgroupSize: 64 });

async function traced(custom: Kernel): Promise<KernelReport> {
  const report = await model.trace({ inputs: [x], outputs: [y], run: () => custom.dispatch(LENGTH / 64) });
  return report.kernels[0];
}

describe('global memory', () => {
  test.each([
    [1, 1],
    [2, 1 / 2],
    [4, 1 / 4],
    [8, 1 / 8],
    [16, 1 / 8],
  ])('a copy with stride %i uses %f of its sectors, and still copies', async (stride, use) => {
    const report = await traced(tag`${writer(y)}(index, ${x}(index * ${u32(stride)}));`);
    expect(report).toMatchObject({ loadUse: use, storeUse: 1, barriers: 0, worstConflict: undefined });
    expect(report.passes).toBeCloseTo((1 / use + 1) / 17, 9);
    expect(await y.read()).toEqual(data.subarray(0, LENGTH).map((i) => i * stride));
  });

  test('a misaligned run takes a fifth sector', async () => {
    expect((await traced(tag`${writer(y)}(index, ${x}(index + 1u));`)).loadUse).toBe(4 / 5);
  });

  test('lanes are grouped by iteration and call, even when they leave a loop at different times', async () => {
    const blocked = await traced(tag`
      var sum = 0u;
      for (var k = 0u; k < 4u; k++) { sum += ${x}(4u * index + k); }
      ${writer(y)}(index, sum + ${x}(4u * index) + ${x}(4u * index + 1u));`);
    expect(blocked.loadUse).toBe(1 / 4);
    // Were a lane's loads matched by their order, the last load of the early leavers would mix with the loop's.
    const ragged = await traced(tag`
      var sum = 0u;
      for (var k = 0u; k < lane / 8u; k++) { sum += ${x}(k * 1024u + index); }
      ${writer(y)}(index, sum + ${x}(index));`);
    expect(ragged.loadUse).toBe(1);
  });

  test('each dispatch is a pass, and a buffer that is no input is a table', async () => {
    const [a, b] = [gpu.vector(vec4(u32), LENGTH), gpu.vector(vec4(u32), LENGTH)];
    const run = (): unknown => [copy(a, b), copy(b, a), copy(a, b)];
    expect((await model.trace({ inputs: [a], outputs: [b], run })).passes).toBe(3);
    const report = await model.trace({ inputs: [], outputs: [y], run: () => copy(strided(x, 16), y) });
    expect(report).toMatchObject({ sectorUse: 1, tableUse: 1 / 8, passes: 9 });
  });

  test('an atomic update counts as a store', async () => {
    expect((await traced(tag`_ = ${atomics(y).add}(index * 2u % 1024u, 1u);`)).storeUse).toBe(1 / 2);
  });
});

describe('workgroup memory', () => {
  const words = wgsl`var<workgroup> words: array<u32, 2112>;`;

  test.each([
    [0, 1],
    [1, 1],
    [2, 2],
    [8, 8],
    [32, 32],
    [33, 1],
  ])('a stride of %i words conflicts %i ways', async (stride, ways) => {
    const report = await traced(tag`${writer(y)}(index, ${words}[lane * ${u32(stride)}]);`);
    expect(report).toMatchObject({ meanConflict: ways, worstConflict: ways });
  });

  test('wide elements are served a part of the lanes at a time, and a member counts alone', async () => {
    const pairs = wgsl`var<workgroup> pairs: array<vec2u, 256>;`;
    const whole = (stride: number): Kernel =>
      tag`let pair = ${pairs}[lane * ${u32(stride)}]; ${writer(y)}(index, pair.x + pair.y);`;
    expect((await traced(whole(1))).worstConflict).toBe(1);
    expect((await traced(whole(4))).worstConflict).toBe(4);
    expect((await traced(tag`${writer(y)}(index, ${pairs}[lane].y);`)).worstConflict).toBe(2);
  });

  test('updates of one word take turns', async () => {
    const counters = wgsl`var<workgroup> counters: array<atomic<u32>, 16>;`;
    const report = await traced(tag`${writer(y)}(index, atomicAdd(&${counters}[lane / 4u], 1u));`);
    expect(report.worstConflict).toBe(4);
  });

  test('barriers are counted as they run, and conflicts are averaged over requests', async () => {
    const report = await traced(tag`
      for (var stride = 1u; stride <= 4u; stride *= 2u) {
        ${words}[lane * stride] = lane;
        workgroupBarrier();
      }
      ${writer(y)}(index, ${words}[lane]);`);
    expect(report).toMatchObject({ barriers: 3, meanConflict: (1 + 2 + 4 + 1) / 4, worstConflict: 4 });
  });
});
