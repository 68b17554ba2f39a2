/** One algorithm of each family on the host, against the loop that a user would write. */
import { f32, hostVector, u32 } from 'impulse-gpu';
import { type Case, checked, type Trial } from '../case.js';
import { equals } from '../checks.js';
import { byHand, onHost, repeated } from '../host-contenders.js';
import { type Arrays, type Pairing, PAIRINGS, SEGMENT, type Vectors } from '../host-pairings.js';
import { randomWords } from '../random.js';

const SHORT = 1000;
const SHORT_CALLS = 500;
const ALLOWANCE_MS = 0.01;

function arraysOf(length: number): Arrays {
  const words = randomWords(length);
  const ascending = (seed: number): Uint32Array =>
    randomWords(length / 2, seed)
      .map((word) => word % length)
      .sort();
  let run = 0;
  const indices = words.map((_, i) => i);
  words.forEach((word, i) => ([indices[i], indices[word % (i + 1)]] = [indices[word % (i + 1)], indices[i]]));
  return {
    x: new Float32Array(words.map((word) => word % 8)),
    y: new Float32Array(length),
    words,
    indices,
    runs: words.map((word) => (run += Number(word % 8 === 0))),
    a: ascending(1),
    b: ascending(2),
    offsets: Uint32Array.from({ length: Math.ceil(length / SEGMENT) + 1 }, (_, k) =>
      Math.min(k * SEGMENT, length),
    ),
    sums: new Float32Array(Math.ceil(length / SEGMENT)),
    out: new Uint32Array(length),
  };
}

const vectorsOf = (arrays: Arrays): Vectors =>
  Object.fromEntries(
    Object.entries(arrays).map(([name, data]) => [
      name,
      data instanceof Float32Array ? hostVector(f32, data) : hostVector(u32, data),
    ]),
  ) as Vectors;

/** Its output is the call's result and everything that a pairing may write. */
function trialOf(
  { y, sums, out }: Pick<Arrays, 'y' | 'sums' | 'out'>,
  call: () => unknown,
): Trial<Float64Array> {
  let result: unknown;
  const keep = (value: unknown): void => void (result = value);
  return {
    run() {
      const value = call();
      return value instanceof Object && 'then' in value
        ? (value as PromiseLike<unknown>).then(keep)
        : keep(value);
    },
    eraseOutput: () => [y, sums, out].forEach((array) => array.fill(0)),
    read() {
      const all = new Float64Array(2 * y.length + sums.length + 1).fill(Number(result ?? 0));
      [y, out, sums].forEach((array, k) => all.set(array, k * y.length));
      return all;
    },
  };
}

function caseOf(name: string, { ours, plain }: Pairing, length: number): Case {
  const calls = length === SHORT ? SHORT_CALLS : 1;
  return {
    name: `host algorithm ${name}, ${length === SHORT ? `${calls} calls on ${length}` : '2^20'}`,
    target: { slowdownAtMost: 1.5, allowance: calls * ALLOWANCE_MS },
    lineup() {
      const arrays = arraysOf(length);
      const vectors = vectorsOf(arrays);
      const written = { y: vectors.y.data, sums: vectors.sums.data, out: vectors.out.data };
      const loop = trialOf(arrays, () => plain(arrays));
      void loop.run();
      const check = equals(loop.read() as Float64Array);
      return {
        subject: checked(
          repeated(
            calls,
            onHost(() => trialOf(written, () => ours(vectors))),
          ),
          check,
        ),
        rivals: [
          checked(
            repeated(
              calls,
              byHand(() => loop),
            ),
            check,
          ),
        ],
      };
    },
  };
}

export const cases: Case[] = [2 ** 20, SHORT].flatMap((length) =>
  Object.entries(PAIRINGS).map(([name, pairing]) => caseOf(name, pairing, length)),
);
