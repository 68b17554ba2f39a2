/** The property that an element has one value, whichever algorithm looks at it. */
import fc from 'fast-check';
import { type Context, copy } from 'impulse-gpu';
import { expect } from 'vitest';
import { expectSame, wordSource } from '../../support/data.js';
import { anyChain, type Choose, flatten } from './chains.js';
import { READERS } from './readers.js';

const NAMES = Object.keys(READERS);

async function check(gpu: Context, choose: Choose, readers: number): Promise<void> {
  let chain = anyChain(gpu, choose);
  const stored = gpu.vector(chain.type, chain.range.length);
  await copy(chain.range, stored);
  const numbers = flatten(await stored.read());
  if (chain.loose && gpu.backend !== 'host') {
    const size = chain.leaves.length;
    chain = { ...chain, elements: chain.elements.map((_, i) => numbers.slice(size * i, size * (i + 1))) };
  } else {
    expectSame(numbers, chain.elements.flat(), chain.text);
  }
  for (let done = 0; done < readers;) {
    const name = NAMES[choose(NAMES.length)];
    const reading = READERS[name](chain, gpu, choose);
    if (!reading) continue;
    done++;
    const expected = flatten(reading.expected);
    for (const range of [chain.range, stored]) {
      const label = `${name} of ${range === stored ? 'a copy of ' : ''}${chain.text}`;
      const actual = flatten(await reading.run(range));
      if (reading.tolerance === undefined) {
        expectSame(actual, expected, label);
      } else {
        const errors = expected.map((value, i) => Math.abs(Number(actual[i]) - Number(value)));
        expect(Math.max(...errors), label).toBeLessThanOrEqual(reading.tolerance);
      }
    }
  }
}

/** Gives each of `chains` random chains, and its stored copy, to some random algorithms. */
export function expectOneValue(gpu: Context, seed: number, chains: number, readers: number): Promise<void> {
  // A smaller number makes no simpler chain, so there is nothing to shrink.
  const property = fc.asyncProperty(fc.noShrink(fc.noBias(fc.integer({ min: 1 }))), (chainSeed) => {
    const word = wordSource(chainSeed);
    return gpu.scope(() => check(gpu, (count) => Math.floor((word() / 2 ** 32) * count), readers));
  });
  return fc.assert(property, { seed, numRuns: chains, includeErrorInReport: true });
}
