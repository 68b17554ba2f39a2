import { test } from 'vitest';
import { suiteContext } from '../../../support/contexts.js';
import { iota } from '../../../support/data.js';
import { expectSameGathers, expectSameResults } from './differential.js';
import { expectSameWideResults } from './wide-differential.js';

const [host, dawn] = [await suiteContext({ backend: 'host' }), await suiteContext({ backend: 'webgpu' })];

test.each([...iota(10)])('generated functor %i agrees with Dawn', (seed) =>
  expectSameResults(host, dawn, seed),
);

test.each([...iota(16)])('generated gather %i agrees with Dawn', (seed) =>
  expectSameGathers(host, dawn, seed),
);

test.each([...iota(12)])('generated 64-bit functor %i gives the bits that emulation does', (seed) =>
  expectSameWideResults(host, dawn, seed),
);
