import * as impulse from 'impulse-gpu';
import { bool, counting, f32, functor, i32, plus, slice, take, u32 } from 'impulse-gpu';
import { describe, expect, test } from 'vitest';
import {
  describeKernels,
  expectRejection,
  expectThrow,
  suiteContext,
  TINY_LIMITS,
} from '../../support/contexts.js';
import { expectSame, randomWords } from '../../support/data.js';
import { onDevice } from './layouts.js';

const gpu = await suiteContext();
const words = (...values: number[]) => gpu.vector(u32, values);
const isOdd = functor({ v: u32 }, bool)`v % 2u == 1u`;

describe('what the host can check throws, and queues nothing', () => {
  const [x, y, z, short] = [words(1, 2, 3), words(4, 5, 6), words(7, 8, 9), words(1, 2)];
  const floats = gpu.vector(f32, 3);

  test.each<[() => unknown, string, RegExp]>([
    [() => impulse.count(x, 0.5), 'type-mismatch', /^count: value is 0.5/],
    [() => impulse.replace(x, 1, -1), 'type-mismatch', /^replace: newValue is -1/],
    [() => impulse.findIf(floats, isOdd), 'type-mismatch', /^findIf: the predicate takes \(u32\)/],
    [() => impulse.generate(x, plus), 'type-mismatch', /^generate: plus takes arguments/],
    [() => impulse.sequence(gpu.vector(bool, 1)), 'type-mismatch', /^sequence: bool cannot count/],
    [() => impulse.gather(floats, x, y), 'type-mismatch', /^gather: indices holds f32/],
    [() => impulse.merge(x, floats, y), 'type-mismatch', /^merge: b holds f32/],
    [() => impulse.lowerBound(x, y, floats), 'type-mismatch', /^lowerBound: output holds f32/],
    [() => impulse.reverse(counting(u32, 3)), 'type-mismatch', /^reverse: the range is read-only/],
    [() => impulse.notFn(functor({ v: u32 }, u32)`v`), 'type-mismatch', /^notFn: .* does not return bool/],
    [() => impulse.notFn(3), 'invalid-argument', /^notFn: the predicate is 3/],
    [
      () => impulse.gatherIf(x, x, y, z),
      'invalid-argument',
      /^gatherIf: the stencil holds u32, so it needs a predicate/,
    ],
    [() => impulse.lowerBound(x, y), 'invalid-argument', /^lowerBound: output is undefined/],
    [() => impulse.upperBound(x, [1, 2, 3], y), 'invalid-argument', /^upperBound: values is \[1, 2, 3\]/],
    [
      () => impulse.unique(x, { compare: isOdd }),
      'invalid-argument',
      /^unique: there is no option "compare"/,
    ],
    [() => impulse.shuffle(x, { seed: -1 }), 'invalid-argument', /^shuffle: seed is -1/],
    [() => impulse.minElement(counting(u32, 3)), 'invalid-argument', /^minElement: .*\{ on: gpu \}/],
    [
      () => impulse.gather(short, x, y),
      'length-mismatch',
      /^gather: indices has 2 elements but output has 3/,
    ],
    [() => impulse.removeIf(x, isOdd, { stencil: short }), 'length-mismatch', /but stencil has 2/],
    [
      () => impulse.reduceByKey(x, short, y, z),
      'length-mismatch',
      /^reduceByKey: keys has 3 .* values has 2/,
    ],
    [() => impulse.merge(x, short, y), 'length-mismatch', /^merge: the merged input has 5 .* output has 3/],
    [() => impulse.gather(x, y, y), 'overlap', /^gather: output overlaps input/],
    [() => impulse.scatter(x, y, y), 'overlap', /^scatter: output overlaps indices/],
    [() => impulse.reverseCopy(x, x), 'overlap', /^reverseCopy: output overlaps input/],
    [() => impulse.swapRanges(take(x, 2), slice(x, 1)), 'overlap', /^swapRanges: a overlaps b/],
    [() => impulse.partitionCopy(x, y, y, isOdd), 'overlap', /selected overlaps rejected/],
    [() => impulse.reduceByKey(x, y, x, z), 'overlap', /keysOut overlaps keys/],
    [() => impulse.setUnion(x, y, x), 'overlap', /^setUnion: output overlaps a/],
    [() => impulse.lowerBound(x, y, x), 'overlap', /output overlaps sorted/],
    [() => impulse.adjacentDifference(take(x, 2), slice(x, 1)), 'overlap', /exactly the same elements/],
  ])('$1, $2', (action, code, message) => {
    const { dispatches } = gpu.stats;
    expectThrow(action, code, message);
    expect(gpu.stats.dispatches).toBe(dispatches);
  });
});

describe('what only the device can see rejects the next read, and stays in range', () => {
  /** Runs `write` on the middle two of four nines. */
  async function expectContained(
    write: (output: impulse.Mutable<impulse.U32>) => unknown,
    message: RegExp,
    middle: number[],
  ) {
    const whole = words(9, 9, 9, 9);
    const result = write(slice(whole, 1, 3));
    if (result) await expectRejection(result as PromiseLike<unknown>, 'out-of-range', message);
    await expectRejection(whole.read(), 'out-of-range', message);
    expectSame(await whole.read(), [9, ...middle, 9]);
  }

  test('a gather index', () =>
    expectContained(
      (y) => impulse.gather(words(1, 2), slice(words(5, 6, 7), 0, 2), y),
      /^gather: the index 2 /,
      [6, 0],
    ));

  test('a scatter index', () =>
    expectContained(
      (y) => impulse.scatter(words(5, 6), gpu.vector(i32, [-1, 1]), y),
      /^scatter: the index -1 /,
      [9, 6],
    ));

  test('too many runs', () =>
    expectContained(
      (y) => impulse.reduceByKey(words(1, 1, 2, 3), words(1, 2, 4, 8), gpu.vector(u32, 4), y),
      /^reduceByKey: an output is too short for the 3 runs/,
      [3, 4],
    ));

  test('too many rejected elements', () =>
    expectContained(
      (y) => impulse.partitionCopy(words(2, 1, 4, 6), gpu.vector(u32, 4), y, isOdd),
      /^partitionCopy: rejected is too short for the 3 /,
      [2, 4],
    ));

  test('too large a union', () =>
    expectContained(
      (y) => impulse.setUnion(words(1, 3), words(2, 3), y),
      /^setUnion: output is too short for the 3 /,
      [1, 2],
    ));

  test('too long a merge', () =>
    expectContained(
      (y) => impulse.merge(take(words(1, 2, 0), onDevice(gpu, 2)), words(3), y),
      /^merge: output is too short for the 3 /,
      [1, 2],
    ));
});

describeKernels(
  'an inconsistent comparator',
  (gpu) => {
    test('ends, and reads and writes only within its ranges', async () => {
      const [n, outside] = [700, 1000];
      const fenced = (seed: number) => gpu.vector(u32, [outside, ...randomWords(n, seed, outside), outside]);
      const compare = functor({ a: u32, b: u32 }, bool)`(a * 2654435761u + b * 40503u) % 7u < 3u`;
      const y = gpu.vector(u32, new Uint32Array(2 * n + 2).fill(outside));
      const count = await impulse.setUnion(
        slice(fenced(1), 1, n + 1),
        slice(fenced(2), 1, n + 1),
        slice(y, 1, 2 * n + 1),
        { compare },
      );
      const inside = Array.from(await y.read(), (value) => value < outside);
      expectSame(
        inside,
        inside.map((_, i) => i >= 1 && i <= count),
      );
    });
  },
  [
    ['serial', { kernels: 'serial' }],
    ['host', { backend: 'host' }],
    ['cooperative, tiny limits [slow]', { kernels: 'cooperative', limits: TINY_LIMITS }],
  ],
);
