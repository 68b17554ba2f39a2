import { test } from 'vitest';
import { suiteContext } from '../support/contexts.js';
import { iota } from '../support/data.js';
import { expectSameGathers, expectSameResults } from '../src/backend/host/differential.js';
import { expectSameWideResults } from '../src/backend/host/wide-differential.js';

/** The quick tests take the lowest seeds. */
const seeds = (count: number): number[] => Array.from(iota(count), (k) => 100 + k);

const [host, dawn] = [await suiteContext({ backend: 'host' }), await suiteContext({ backend: 'webgpu' })];

test.each(seeds(200))('generated functor %i agrees with Dawn', (seed) => expectSameResults(host, dawn, seed));

test.each(seeds(400))('generated gather %i agrees with Dawn', (seed) => expectSameGathers(host, dawn, seed));

test.each(seeds(200))('generated 64-bit functor %i agrees with Dawn', (seed) =>
  expectSameWideResults(host, dawn, seed),
);
