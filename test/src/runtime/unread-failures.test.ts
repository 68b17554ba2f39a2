import { setTimeout as sleep } from 'node:timers/promises';
import {
  bool,
  createContext,
  f32,
  fill,
  functor,
  gather,
  type ImpulseError,
  inclusiveScan,
  negate,
  permute,
  reduce,
  sort,
  transform,
  u32,
  wrapTexture,
} from 'impulse-gpu';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { expectRejection, optionsFor, type Place, PLACES, testContext } from '../../support/contexts.js';
import { expectSame } from '../../support/data.js';

const broken = functor({ v: f32 }, f32)`v * nothing`;

async function listening(place: Place = 'serial') {
  const errors: ImpulseError[] = [];
  const gpu = await testContext({ ...optionsFor(place), onError: (error) => errors.push(error) });
  return { gpu, errors, heard: () => errors.map(({ call, code }) => `${call} ${code}`) };
}

describe.each(PLACES)('onError (%s)', (place) => {
  test('hears once of a broken functor that is used again and again, without being asked', async () => {
    const { gpu, errors, heard } = await listening(place);
    const [x, y] = [gpu.vector(f32, 4), gpu.vector(f32, 4)];
    for (let k = 0; k < 3; k++) transform(x, y, broken);
    await vi.waitFor(() => expect(errors).toHaveLength(1), 30_000);
    expect(errors[0].message).toMatch(/v \* nothing/);
    transform(x, y, broken);
    await gpu.done();
    expect(heard()).toEqual(['transform shader']);
    await expectRejection(y.read(), 'shader');
  });

  test('hears nothing of what a read or warmUp reports', async () => {
    const { gpu, errors } = await listening(place);
    const [x, y] = [gpu.vector(f32, 4), gpu.vector(f32, 4)];
    transform(x, y, broken);
    await x.read();
    await expectRejection(y.read(), 'shader');
    await expectRejection(
      gpu.warmUp(() => transform(x, y, functor({ v: f32 }, f32)`v +`)),
      'shader',
    );
    await expectRejection(reduce(permute(x, gpu.vector(u32, [9]))), 'out-of-range');
    await gpu.done();
    expect(errors).toEqual([]);
  });

  test('hears once of a call whose several kernels fail for one reason', async () => {
    const { gpu, heard } = await listening(place);
    const x = gpu.vector(f32, 20_000);
    sort(x, { compare: functor({ a: f32, b: f32 }, bool)`a < nothing` });
    const indices = gpu.vector(u32, 200_000);
    fill(indices, 7);
    inclusiveScan(permute(gpu.vector(f32, 2), indices), gpu.vector(f32, 200_000));
    await gpu.done();
    expect(heard().sort()).toEqual(['inclusiveScan out-of-range', 'sort shader']);
  });

  test('hears of a failure that a read hides behind another, or that is overwritten', async () => {
    const { gpu, heard } = await listening(place);
    const [x, y] = [gpu.vector(f32, 2), gpu.vector(f32, 2)];
    gather(gpu.vector(u32, [0, 5]), x, y);
    fill(y, 1);
    transform(x, x, broken);
    transform(x, x, functor({ v: f32 }, f32)`v * other`);
    await expectRejection(x.read(), 'shader', /nothing/);
    expectSame(await y.read(), [1, 1]);
    await gpu.done();
    expect(heard().sort()).toEqual(['gather out-of-range', 'transform shader']);
  });

  test('hears of each replay that goes out of range', async () => {
    const { gpu, heard } = await listening(place);
    const [indices, x, y] = [gpu.vector(u32, [5]), gpu.vector(f32, 2), gpu.vector(f32, 1)];
    const step = gpu.record(() => gather(indices, x, y));
    step.replay();
    step.replay();
    await gpu.done();
    expect(heard()).toEqual(['gather out-of-range', 'gather out-of-range']);
  });

  test('hears of a failure just before the context is destroyed', async () => {
    const { gpu, heard } = await listening(place);
    transform(gpu.vector(f32, 2), gpu.vector(f32, 2), broken);
    gpu.destroy();
    await vi.waitFor(() => expect(heard()).toEqual(['transform shader']), 30_000);
  });

  test('an error at a read has the stack of the call that caused it', async () => {
    const { gpu } = await listening(place);
    const x = gpu.vector(f32, 4);
    const badIndex = () => reduce(permute(x, gpu.vector(u32, [4])));
    const badTransform = () => (transform(x, x, broken), x);
    await expect(badIndex().read()).rejects.toHaveProperty(
      'stack',
      expect.stringMatching(/^ImpulseError: reduce: [^]*at badIndex/),
    );
    await expect(badTransform().read()).rejects.toHaveProperty(
      'stack',
      expect.stringMatching(/at badTransform/),
    );
  });
});

test('the console hears by default', async () => {
  const logged = vi.spyOn(console, 'error').mockImplementation(() => undefined);
  onTestFinished(() => logged.mockRestore());
  const gpu = await testContext();
  const y = gpu.vector(f32, 2);
  transform(y, y, functor({ v: f32 }, f32)`v * unheard_of`);
  expect(y.buffer.size).toBe(16);
  await gpu.done();
  expect(logged.mock.calls.filter(([error]) => /unheard_of/.test(String(error)))).toHaveLength(1);
});

test('onError must be a function', async () => {
  await expectRejection(createContext({ onError: 'log' as never }), 'invalid-argument', /onError/);
});

test('a refused submit is heard of, and so is work on a lost device, once', async () => {
  const { gpu, heard } = await listening();
  const buffer = gpu.device.createBuffer({ size: 16, usage: 0x80 });
  fill(gpu.wrap(u32, buffer), 1);
  buffer.destroy();
  await gpu.done();
  expect(heard()).toEqual(['fill validation']);
  const x = gpu.vector(u32, 4);
  gpu.device.destroy();
  await gpu.device.lost;
  for (let k = 0; k < 3; k++) {
    fill(x, k);
    await sleep(20);
  }
  await vi.waitFor(() => expect(heard()).toEqual(['fill validation', 'fill device-lost']), 30_000);
});

describe('faults in the caller’s encoders', () => {
  async function setUp() {
    const { gpu, heard } = await listening();
    const values = gpu.vector(f32, [10, 20]);
    const gatherAt = (indices: number[]) => {
      const output = gpu.vector(f32, 2);
      gather(gpu.vector(u32, indices), values, output);
      return output;
    };
    const encoded = <T>(body: () => T) => {
      const encoder = gpu.device.createCommandEncoder();
      return { result: gpu.encode(encoder, body), submit: () => gpu.device.queue.submit([encoder.finish()]) };
    };
    return { gpu, heard, gatherAt, encoded };
  }

  test('each encoder has its own', async () => {
    const { gatherAt, encoded } = await setUp();
    const [good, bad] = [encoded(() => gatherAt([0, 1])), encoded(() => gatherAt([0, 99]))];
    good.submit();
    expectSame(await good.result.read(), [10, 20]);
    bad.submit();
    await expectRejection(bad.result.read(), 'out-of-range', /99/);
    expectSame(await bad.result.read(), [10, 0]);
  });

  test('each call in one encoder has its own', async () => {
    const { gatherAt, encoded } = await setUp();
    const { result, submit } = encoded(() => [gatherAt([0, 1]), gatherAt([0, 99]), gatherAt([1, 0])]);
    submit();
    expectSame(await result[0].read(), [10, 20]);
    expectSame(await result[2].read(), [20, 10]);
    await expectRejection(result[1].read(), 'out-of-range', /99/);
  });

  test('a read before the submit does not use up the fault', async () => {
    const { gatherAt, encoded } = await setUp();
    const { result, submit } = encoded(() => gatherAt([0, 99]));
    expectSame(await result.read(), [0, 0]);
    submit();
    await expectRejection(result.read(), 'out-of-range');
  });

  test('one is found in a long run of frames that work in place', async () => {
    const { gpu, gatherAt, encoded } = await setUp();
    const first = encoded(() => gatherAt([0, 99]));
    first.submit();
    const [x, y, order] = [first.result, gpu.vector(f32, 2), gpu.vector(u32, [1, 0])];
    for (let frame = 0; frame < 100; frame++) {
      encoded(() => {
        gather(order, x, y);
        transform(y, x, negate);
      }).submit();
    }
    await expectRejection(x.read(), 'out-of-range', /99/);
    expectSame(await x.read(), [10, 0]);
  });

  test('one that nobody reads reaches onError', async () => {
    const { gpu, heard, gatherAt, encoded } = await setUp();
    encoded(() => gatherAt([0, 99])).submit();
    await vi.waitFor(() => expect(heard()).toEqual(['gather out-of-range']), 30_000);
    encoded(() => gatherAt([98, 0])).submit();
    encoded(() => gatherAt([1, 0])).submit();
    await gpu.done();
    expect(heard()).toHaveLength(2);
  });
});

test('a texture that is wrapped again forgets a failure once it has been reported', async () => {
  const { gpu } = await listening();
  const texture = gpu.device.createTexture({ size: [2, 1], format: 'r32float', usage: 0xe });
  const texels = () => wrapTexture(gpu, f32, texture);
  transform(gpu.vector(f32, 2), texels(), broken);
  await expectRejection(texels().read(), 'shader');
  gpu.device.queue.writeTexture({ texture }, new Float32Array([1, 2]), {}, [2, 1]);
  expectSame(await texels().read(), [1, 2]);
});

test('a wrapped buffer’s failure lasts as long as a vector over it does', async () => {
  const { gpu } = await listening();
  const buffer = gpu.device.createBuffer({ size: 8, usage: 0x8c });
  const [first, second] = [gpu.wrap(f32, buffer), gpu.wrap(f32, buffer)];
  transform(first, first, broken);
  first.destroy();
  await expectRejection(second.read(), 'shader');
  second.destroy();
  gpu.device.queue.writeBuffer(buffer, 0, new Float32Array([1, 2]));
  expectSame(await gpu.wrap(f32, buffer).read(), [1, 2]);

  const own = gpu.vector(f32, 2);
  transform(own, own, broken);
  gpu.wrap(f32, own.buffer).destroy();
  await expectRejection(own.read(), 'shader');
});
