import fc from 'fast-check';
import {
  bool,
  type Context,
  functor,
  sort,
  type SortOptions,
  sortByKey,
  take,
  type U32,
  u32,
} from 'impulse-gpu';
import { expect, test } from 'vitest';
import { CASES } from '../cub/cases.js';
import { type Place, PLACES } from '../../support/contexts.js';
import { expectSame, holds, iota, randomWords } from '../../support/data.js';
import { ALL_CASES } from '../thrust/cases/all.js';
import { LAYOUTS, onDevice } from '../thrust/layouts.js';
import { SAMPLES } from '../thrust/samples.js';
import { type Case, Trial } from '../thrust/trial.js';
import { describePaged } from '../../support/paged-contexts.js';

const EVERY_CASE: Record<string, Case> = { ...ALL_CASES, ...CASES };

/** One algorithm for each way of cutting work up. */
const QUICK = ['transformIf', 'transformExclusiveScan', 'copyIf'];

/** With `QUICK`, one for each view that says where it leads. */
const OTHERS = [
  'adjacentDifference in place',
  'replaceCopy',
  'scatter',
  'reverse',
  'minmaxElement',
  'partition',
  'reduceByKey',
  'inclusiveScanByKey',
  'uniqueByKey',
  'segmentedInclusiveScan',
  'histogram by edges',
  'mergeByKey',
  'shuffle',
];

/** Compiling is what takes the time, so types and layouts take turns. */
function testCases(gpu: Context, place: Place, names: string[], lengths: number[]): void {
  names.forEach((name, k) => {
    const turn = k + PLACES.indexOf(place);
    const layout = LAYOUTS[turn % LAYOUTS.length];
    // Reversing a length that only the device knows is a random access.
    const setting = {
      sample: SAMPLES[turn % SAMPLES.length],
      layout: name === 'reverse' ? LAYOUTS[1] : layout,
      custom: turn % 2 === 1,
    };
    test(`${name}: ${setting.sample.type.name} in ${setting.layout.name}`, async () => {
      for (const n of lengths) await gpu.scope(() => EVERY_CASE[name](new Trial(gpu, setting, n, n)));
    });
  });
}

/** Values show that it is stable, and the rest of the vectors that it keeps to its length. */
async function checkSort(
  gpu: Context,
  [length, count, seed]: number[],
  options: SortOptions<U32>,
  rank: (key: number) => number,
): Promise<void> {
  const data = randomWords(length, seed, 2 ** (1 + (seed % 14)));
  if (seed % 3 === 0) data.sort().reverse();
  const [keys, values] = [gpu.vector(u32, data), gpu.vector(u32, iota(length))];
  const sorted = Math.min(count, length);
  const counted = onDevice(gpu, sorted);
  sortByKey(take(keys, counted), take(values, counted), options);
  const order = iota(length);
  order.subarray(0, sorted).sort((a, b) => rank(data[a]) - rank(data[b]) || a - b);
  expectSame(await values.read(), order);
  expectSame(
    await keys.read(),
    order.map((i) => data[i]),
  );
}

const byTens = { compare: functor({ a: u32, b: u32 }, bool)`a / 10u < b / 10u` };
const tens = (key: number) => Math.floor(key / 10);

for (const place of PLACES) {
  describePaged(`algorithms on many pages${place === 'host' ? ' [slow]' : ''}`, place, 512, (gpu) =>
    testCases(gpu, place, QUICK, place === 'cooperative' ? [200, 1281] : [1281]),
  );

  describePaged('algorithms on many pages [slow]', place, 512, (gpu) => {
    testCases(
      gpu,
      place,
      OTHERS.filter((_, k) => k % PLACES.length === PLACES.indexOf(place)),
      [1281],
    );
  });

  describePaged('sorting many pages', place, 512, (gpu) => {
    test(`by a comparator${place === 'host' ? '' : ' [slow]'}`, async () => {
      const length = fc.constantFrom(129, 512, 513, 700, 1400);
      await holds(
        fc.tuple(length, fc.oneof(fc.nat(1400), fc.constant(1400)), fc.nat()),
        (drawn) => gpu.scope(() => checkSort(gpu, drawn, byTens, tens)),
        8,
      );
    });
  });

  describePaged('sorting many pages [slow]', place, 8192, (gpu) => {
    test('by radix, on some bits, in blocks', () =>
      checkSort(gpu, [9000, 8500, 13], { bits: [2, 11], descending: true }, (key) => -((key >> 2) & 511)));
  });
}

describePaged('sorting many pages', 'host', 512, (gpu) => {
  test('an inconsistent comparator terminates', async () => {
    const keys = gpu.vector(u32, randomWords(1000, 1, 100));
    sort(keys, { compare: functor({ a: u32, b: u32 }, bool)`(a * 7u + b * 13u) % 3u == 0u` });
    expect(Math.max(...(await keys.read()))).toBeLessThan(100);
  });
});

describePaged('sorting a few pages [slow]', 'cooperative', 2 ** 16, (gpu) => {
  test('by radix, all at once', async () => {
    const data = randomWords(20_000);
    const keys = gpu.vector(u32, data);
    sort(keys);
    expectSame(await keys.read(), data.sort());
  });
});
