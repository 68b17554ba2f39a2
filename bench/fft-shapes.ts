/** The transforms that are timed against VkFFT: a fixed list, or one of the same families drawn from a seed. */
import type { FftShape } from './dft.js';
import { randomWords } from './random.js';

export interface TimedShape extends FftShape {
  /** How many times one timed run executes the plan before it waits. */
  repeats: number;
}

/** Each timed run transforms about this many points. */
const POINTS = 2 ** 20;

const pointsOf = (shape: number[]): number => shape.reduce((product, length) => product * length);

const timesToFill = (shape: number[]): number => Math.max(1, Math.round(POINTS / pointsOf(shape)));

const batchOf = (kind: FftShape['kind'], ...shape: number[]): TimedShape => ({
  kind,
  shape,
  batch: timesToFill(shape),
  repeats: 1,
});

const single = (...shape: number[]): TimedShape => ({
  kind: 'c2c',
  shape,
  batch: 1,
  repeats: timesToFill(shape),
});

export const nameOf = ({ kind, shape, batch, repeats }: TimedShape): string =>
  `${kind} ${shape.join(' x ')}${batch > 1 ? `, batch ${batch}` : ''}${repeats > 1 ? `, ${repeats} calls` : ''}`;

export const USUAL_SHAPES: readonly TimedShape[] = [
  ...[64, 128, 256, 512, 1024, 2048, 4096, 8192, 16384].map((length) => batchOf('c2c', length)),
  ...[480, 1000, 31, 1009].map((length) => batchOf('c2c', length)),
  ...[400, 512, 2048, 4096].map((length) => batchOf('r2c', length)),
  batchOf('c2c', 2 ** 20),
  batchOf('r2c', 2 ** 20),
  batchOf('c2c', 512, 512),
  batchOf('c2c', 1024, 1024),
  batchOf('r2c', 1080, 1920),
  batchOf('c2c', 64, 128, 128),
  batchOf('c2c', 100, 100, 100),
  single(4096),
  single(65536),
  single(256, 256),
];

const isSmooth = (n: number): boolean =>
  n === 1 || [2, 3, 5, 7].some((prime) => n % prime === 0 && isSmooth(n / prime));

function isPrime(n: number): boolean {
  for (let factor = 2; factor * factor <= n; factor++) if (n % factor === 0) return false;
  return true;
}

/** As many shapes of each family as `USUAL_SHAPES` has. Lengths that are not primes are even, with no factor above 7. */
export function drawShapes(seed: number): TimedShape[] {
  const words = randomWords(64, Math.imul(seed, 0x9e3779b1) || 1).values();
  /** The first wanted length from a point between `low` and `high`, drawn evenly in the logarithm. */
  const draw = (low: number, high: number, isWanted = (n: number) => n % 2 === 0 && isSmooth(n)): number => {
    let length = Math.floor(low * (high / low) ** ((words.next().value ?? 0) / 2 ** 32));
    while (!isWanted(length)) length++;
    return length;
  };
  const several = (count: number, make: () => TimedShape): TimedShape[] =>
    Array.from({ length: count }, make);
  const shapes = [
    ...several(11, () => batchOf('c2c', draw(48, 16384))),
    ...several(2, () => batchOf('c2c', draw(17, 1200, isPrime))),
    ...several(4, () => batchOf('r2c', draw(128, 8192))),
    batchOf('c2c', draw(2 ** 17, 2 ** 21)),
    batchOf('r2c', draw(2 ** 17, 2 ** 21)),
    ...several(2, () => batchOf('c2c', draw(200, 1400), draw(200, 1400))),
    batchOf('r2c', draw(400, 2000), draw(400, 2000)),
    ...several(2, () => batchOf('c2c', draw(32, 160), draw(32, 160), draw(32, 160))),
    single(draw(2048, 8192)),
    single(draw(2 ** 14, 2 ** 17)),
    single(draw(100, 300), draw(100, 300)),
  ];
  return [...new Map(shapes.map((shape) => [nameOf(shape), shape])).values()];
}
