/** The property that an element has one value, whichever algorithm looks at it. */
import fc from 'fast-check';
import { type Context, copy } from 'impulse-gpu';
import { expect } from 'vitest';
import { expectSame, wordSource } from '../../support/data.js';
import { anyChain, type Choose, flatten } from './chains.js';
import type { Reader } from './readers.js';

type Readers = Record<string, Reader>;

async function check(gpu: Context, choose: Choose, readers: Readers, count: number): Promise<void> {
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
  const untried = Object.keys(readers);
  for (let done = 0; done < count && untried.length > 0;) {
    const [name] = untried.splice(choose(untried.length), 1);
    const reading = readers[name](chain, gpu, choose);
    if (!reading) continue;
    done++;
    const expected = flatten(reading.expected);
    for (const range of [chain.range, stored]) {
      const label = `${name} of ${range === stored ? 'a copy of ' : ''}${chain.text}`;
      const actual = flatten(await reading.run(range));
      if (reading.tolerance === undefined) {
        expectSame(actual, expected, label);
      } else {
        expect(actual, label).toHaveLength(expected.length);
        const errors = expected.map((value, i) => Math.abs(Number(actual[i]) - Number(value)));
        expect(Math.max(...errors), label).toBeLessThanOrEqual(reading.tolerance);
      }
    }
  }
}

/** Gives each of `chains` random chains, and its stored copy, to `count` of the `readers`. */
export function expectOneValue(
  gpu: Context,
  seed: number,
  chains: number,
  readers: Readers,
  count: number,
): Promise<void> {
  // A smaller number makes no simpler chain, so there is nothing to shrink.
  const property = fc.asyncProperty(fc.noShrink(fc.noBias(fc.integer({ min: 1 }))), (chainSeed) => {
    const word = wordSource(chainSeed);
    return gpu.scope(() => check(gpu, (bound) => Math.floor((word() / 2 ** 32) * bound), readers, count));
  });
  return fc.assert(property, { seed, numRuns: chains, includeErrorInReport: true });
}
