/** Random arithmetic on 64-bit numbers, which the host runs natively and a device emulates. */
import { type Context, f64, functor, i64, transform, u32, u64, zip } from 'impulse-gpu';
import { expectSame, randomWords, wordSource } from '../../../support/data.js';

/** Zeros, subnormals, the largest numbers, infinities and NaNs with payloads, as a low and a high word. */
const EDGES = [0, 0x000fffff, 0x00100000, 0x3ff00000, 0x7fefffff, 0x7ff00000, 0x7ff80000].flatMap((high) =>
  [0, 1, 0xffffffff].flatMap((low) => [
    [low, high],
    [low, high + 0x80000000],
  ]),
);

/** Every pair of edges, and then random numbers whose exponents are close enough to meet in a sum. */
function operands(seed: number): [number[], number[]] {
  const random = (k: number) =>
    Array.from(
      randomWords(2000, seed + k),
      (word, i) => (i % 2 ? (word & 0x83ffffff) + 0x3e000000 : word) >>> 0,
    );
  return [
    [...EDGES.flatMap((a) => EDGES.flatMap(() => a)), ...random(1)],
    [...EDGES.flatMap(() => EDGES.flat()), ...random(2)],
  ];
}

function randomBody(seed: number, isFloat: boolean): string {
  const next = wordSource(seed + 1);
  const pick = <T>(choices: T[]) => choices[(next() >>> 8) % choices.length];
  const expression = (depth: number): string => {
    if (depth === 0) return pick(['a', 'b', 'c']);
    const [x, y] = [expression(depth - 1), expression((next() >>> 8) % depth)];
    const shared = [
      `(${x} + ${y})`,
      `(${x} - ${y})`,
      `(${x} * ${y})`,
      `(${x} / ${y})`,
      `select(${x}, ${y}, a < b)`,
    ];
    const own = isFloat
      ? [`(-${x})`, `abs(${x})`, `sqrt(${x})`, `f64(f32(${x}))`, `(${x} * f64(b.x))`, `(${x} + 0.1)`]
      : [`(${x} % ${y})`, `(${x} << (b.x % 64u))`, `(${x} >> (a.x % 64u))`];
    return pick([...shared, ...own]);
  };
  return `var c = a;
    for (var k = 0u; k < b.x % 3u; k++) { c = ${expression(2)}; }
    if (a.x % 2u == 0u) { c = ${expression(1)}; } else { c.y ^= b.x & 0x10u; }
    return ${expression(2)};`;
}

export async function expectSameWideResults(host: Context, dawn: Context, seed: number): Promise<void> {
  const type = [f64, f64, f64, f64, i64, u64][seed % 6] as typeof f64;
  const body = randomBody(seed, type === f64);
  const generated = functor({ a: type, b: type }, type)(Object.assign([body], { raw: [body] }));
  const [actual, expected] = await Promise.all(
    [host, dawn].map((gpu) => {
      const [a, b] = operands(seed).map((words) => gpu.vector(u32, words).as(type));
      const result = gpu.vector(type, a.length);
      transform(zip(a, b), result, generated);
      return result.as(u32).read();
    }),
  );
  expectSame(actual, expected, body);
}
