/** The algorithms that read a chain, each with what plain JavaScript makes of the same elements. */
import * as impulse from 'impulse-gpu';
import {
  anyForm,
  calculate,
  type Chain,
  type Choose,
  compareElements,
  oneOf,
  toJavaScript,
  untyped,
  vectorOf,
} from './chains.js';
import { evenCounts } from './even-counts.js';
import { converted, type Value } from './numbers.js';

type Element = Value[];

export interface Reading {
  run(range: impulse.Readable): PromiseLike<unknown>;
  expected: unknown;
  /** The most by which a number may be off. By default it must be exact. */
  tolerance?: number;
}

/** It gives nothing if it does not apply to the chain. */
export type Reader = (chain: Chain, gpu: impulse.Context, choose: Choose) => Reading | undefined | false;

const { u32 } = impulse;

const areEqual = (a: Element, b: Element) => a.every((leaf, k) => leaf === b[k]);
const sorted = (elements: readonly Element[]) => elements.toSorted(compareElements);
const larger = (a: Element, b: Element) => (compareElements(b, a) > 0 ? b : a);
const isInteger = ({ leaves }: Chain) => leaves.every(({ isFloat }) => !isFloat);

const combine =
  (name: string, { leaves }: Chain) =>
  (a: Element, b: Element) =>
    leaves.map((numbers, k) => calculate(name, numbers, a[k], b[k]));

function scanned(elements: readonly Element[], op: (a: Element, b: Element) => Element): Element[] {
  let total: Element | undefined;
  return elements.map((element) => (total = total ? op(total, element) : element));
}

function runsOf(elements: readonly Element[]): Element[][] {
  const runs: Element[][] = [];
  elements.forEach((element, i) => {
    if (i > 0 && areEqual(elements[i - 1], element)) runs.at(-1)!.push(element);
    else runs.push([element]);
  });
  return runs;
}

/** Runs `write` into a new vector, and reads as many elements as it counted, or else all. */
const into =
  (
    gpu: impulse.Context,
    type: impulse.ElementType,
    length: number,
    write: (range: impulse.Readable, output: impulse.Vector) => unknown,
  ) =>
  async (range: impulse.Readable) => {
    const output = gpu.vector(type, length);
    return output.read(0, (await write(range, output)) as number | undefined);
  };

/** An algorithm that takes the chain, an output of its type, and then `rest`. */
const writes = (
  gpu: impulse.Context,
  { type, elements }: Chain,
  name: string,
  expected: unknown,
  ...rest: unknown[]
): Reading => ({
  run: into(gpu, type, elements.length, (x, output) => untyped[name](x, output, ...rest)),
  expected,
});

/** The sum of the magnitudes, if float arithmetic on the elements stays far from both ends of the range. */
export function safeScale({ elements }: Chain): number | undefined {
  const scale = elements.flat().reduce<number>((sum, leaf) => sum + Math.abs(Number(leaf)), 0);
  return scale > 1e-20 && scale < 1e30 ? scale : undefined;
}

export const READERS: Record<string, Reader> = {
  maximum: ({ elements, kind }, on) =>
    kind !== 'vector' && {
      run: (x) => untyped.reduce(x, { op: impulse.maximum, on }),
      expected: elements.reduce(larger),
    },
  minimum: ({ elements, kind }, on) =>
    kind !== 'vector' && {
      run: (x) => untyped.reduce(x, { op: impulse.minimum, on }),
      expected: sorted(elements)[0],
    },
  sum: (chain, on) => {
    const run = (x: impulse.Readable) => impulse.reduce(x, { on });
    if (isInteger(chain)) return { run, expected: chain.elements.reduce(combine('plus', chain)) };
    const [scale = Infinity, [{ bits }]] = [safeScale(chain), chain.leaves];
    if (chain.kind !== 'scalar' || scale > (bits === 16 ? 6e4 : 1e30)) return undefined;
    const expected = chain.elements.reduce((sum, [leaf]) => sum + Number(leaf), 0);
    return { run, expected, tolerance: scale * { 16: 2 ** -7, 32: 1e-5, 64: 1e-13 }[bits]! };
  },
  transformReduce: (chain, on) =>
    isInteger(chain) &&
    chain.kind !== 'vector' && {
      run: (x) => untyped.transformReduce(x, impulse.square, { op: impulse.maximum, on }),
      expected: chain.elements.map((a) => combine('square', chain)(a, a)).reduce(larger),
    },
  innerProduct: (chain, on) =>
    isInteger(chain) &&
    chain.kind !== 'vector' && {
      run: (x) => untyped.innerProduct(x, impulse.reversed(x), { op: impulse.maximum, on }),
      expected: chain.elements
        .map((a, i) => combine('multiplies', chain)(a, chain.elements.at(-1 - i)!))
        .reduce(larger),
    },
  minmaxElement: ({ elements }, on) => ({
    run: (x) => impulse.minmaxElement(x, { on }),
    expected: [elements.indexOf(sorted(elements)[0]), elements.indexOf(elements.reduce(larger))],
  }),
  countAndFind: (chain, on, choose) => {
    const { elements } = chain;
    const wanted = oneOf(choose, elements);
    const matches = [...elements.keys()].filter((i) => areEqual(elements[i], wanted));
    return {
      run: (x) =>
        Promise.all(
          [impulse.count, impulse.find].map((search) => search(x, toJavaScript(chain, wanted), { on })),
        ),
      expected: [matches.length, matches.at(0) ?? elements.length],
    };
  },
  mismatch: (chain, gpu) => ({
    run: (x) => impulse.mismatch(x, vectorOf(gpu, chain, chain.elements)),
    expected: [...chain.elements, [NaN]].findIndex((element) => !areEqual(element, element)),
  }),
  isSortedUntil: ({ elements }, on) => ({
    run: (x) => impulse.isSortedUntil(x, { on }),
    expected: elements.findIndex((a, i) => !elements[i + 1] || compareElements(a, elements[i + 1]) > 0) + 1,
  }),
  runningMaximum: (chain, gpu) =>
    chain.kind !== 'vector' &&
    writes(gpu, chain, 'inclusiveScan', scanned(chain.elements, larger), { op: impulse.maximum }),
  transformScan: (chain, gpu) =>
    isInteger(chain) &&
    chain.kind !== 'vector' &&
    writes(
      gpu,
      chain,
      'transformInclusiveScan',
      scanned(
        chain.elements.map((a) => combine('negate', chain)(a, a)),
        larger,
      ),
      impulse.negate,
      { op: impulse.maximum },
    ),
  scanThroughMapOutput: (chain, gpu, choose) => {
    const to = anyForm(choose, chain.leaves.length);
    if (!isInteger(chain)) return undefined;
    return {
      run: into(gpu, to.type, chain.elements.length, (x, output) =>
        untyped.inclusiveScan(x, untyped.mapOutput(output, impulse.convert(chain.type, to.type))),
      ),
      expected: scanned(chain.elements, combine('plus', chain)).map((sum) =>
        sum.map((leaf, k) => converted(leaf, chain.leaves[k], to.leaves[k])),
      ),
    };
  },
  adjacentDifference: (chain, gpu) =>
    isInteger(chain) &&
    writes(
      gpu,
      chain,
      'adjacentDifference',
      chain.elements.map((a, i) => (i > 0 ? combine('minus', chain)(a, chain.elements[i - 1]) : a)),
    ),
  reverseCopy: (chain, gpu) => writes(gpu, chain, 'reverseCopy', chain.elements.toReversed()),
  uniqueCopy: (chain, gpu) =>
    writes(
      gpu,
      chain,
      'uniqueCopy',
      runsOf(chain.elements).map(([first]) => first),
    ),
  removeCopy: (chain, gpu, choose) => {
    const unwanted = oneOf(choose, chain.elements);
    return writes(
      gpu,
      chain,
      'removeCopy',
      chain.elements.filter((a) => !areEqual(a, unwanted)),
      toJavaScript(chain, unwanted),
    );
  },
  replaceCopy: (chain, gpu, choose) => {
    const pair = [oneOf(choose, chain.elements), oneOf(choose, chain.elements)];
    const expected = chain.elements.map((a) => (areEqual(a, pair[0]) ? pair[1] : a));
    return writes(gpu, chain, 'replaceCopy', expected, ...pair.map((a) => toJavaScript(chain, a)));
  },
  topK: (chain, gpu) => ({
    run: into(gpu, chain.type, 5, impulse.topK),
    expected: chain.elements.toSorted((a, b) => compareElements(b, a)).slice(0, 5),
  }),
  argsort: ({ elements }, gpu) => ({
    run: into(gpu, u32, elements.length, untyped.argsort),
    expected: [...elements.keys()].sort((i, j) => compareElements(elements[i], elements[j])),
  }),
  runLengthEncode: ({ type, elements }, gpu) => ({
    run: into(gpu, u32, elements.length, (x, lengths) =>
      untyped.runLengthEncode(x, impulse.discard(type, x.length), lengths),
    ),
    expected: runsOf(elements).map(({ length }) => length),
  }),
  reduceByKey: ({ type, elements, kind }, gpu) =>
    kind !== 'vector' && {
      run: into(gpu, type, elements.length, (x, output) =>
        untyped.reduceByKey(x, x, impulse.discard(type, x.length), output, { op: impulse.maximum }),
      ),
      expected: runsOf(elements).map(([first]) => first),
    },
  segmentedReduce: ({ type, elements, kind }, gpu) =>
    kind !== 'vector' && {
      run: into(gpu, type, 1, (x, output) =>
        untyped.segmentedReduce(x, gpu.vector(u32, [0, x.length]), output, { op: impulse.maximum }),
      ),
      expected: elements.reduce(larger),
    },
  lowerBound: (chain, gpu) => {
    const table = sorted(chain.elements);
    return {
      run: into(gpu, u32, table.length, (x, output) =>
        untyped.lowerBound(vectorOf(gpu, chain, table), x, output),
      ),
      expected: chain.elements.map((a) => table.findIndex((b) => compareElements(b, a) >= 0)),
    };
  },
  mergeAndIntersect: (chain, gpu, choose) => {
    const { elements } = chain;
    const order = [...elements.keys()].sort((i, j) => compareElements(elements[i], elements[j]));
    const [half, merges] = [sorted(elements).slice(0, elements.length >> 1), choose(2) === 0];
    return {
      run: into(gpu, chain.type, order.length + half.length, (x, output) =>
        untyped[merges ? 'merge' : 'setIntersection'](
          impulse.permute(x, gpu.vector(u32, order)),
          vectorOf(gpu, chain, half),
          output,
        ),
      ),
      expected: merges ? sorted([...elements, ...half]) : half,
    };
  },
  histogram: ({ elements, kind, leaves: [numbers] }, gpu, choose) => {
    const samples = elements.flat();
    const [lower, upper] = sorted([[oneOf(choose, samples)], [oneOf(choose, samples)]]).flat();
    if (kind !== 'scalar' || !(lower > -Infinity && lower < upper && upper < Infinity)) return undefined;
    const bins = 1 + choose(50);
    return {
      run: into(gpu, u32, bins, (x, counts) => untyped.histogram(x, counts, { lower, upper })),
      expected: evenCounts(numbers, samples, lower, upper, bins),
    };
  },
};
