import { type Context, type ContextOptions, createContext } from 'impulse-gpu';
import { afterAll, onTestFinished } from 'vitest';
import { randomFloats } from './data.js';
import { asComplex } from './dft.js';
import { halved, realParts, referenceTransform, sizeOf } from './dft-nd.js';

export type Kind = 'c2c' | 'r2c' | 'c2r';

/** Contexts for a whole suite. On WebGPU each has a device of its own. */
export async function suiteContexts(count: number, options: ContextOptions): Promise<Context[]> {
  const contexts = await Promise.all(Array.from({ length: count }, () => createContext(options)));
  afterAll(() => contexts.forEach((gpu) => gpu.destroy()));
  return contexts;
}

/** Numbers in the input and in the output. */
export function lengthsOf(kind: Kind, shape: readonly number[], batch = 1): [number, number] {
  const [reals, bins] = [sizeOf(shape), 2 * sizeOf(halved(shape, [...shape.keys()]))];
  const [input, output] = { c2c: [2 * reals, 2 * reals], r2c: [reals, bins], c2r: [bins, reals] }[kind];
  return [batch * input, batch * output];
}

export const inputFor = (kind: Kind, shape: readonly number[], batch = 1) =>
  randomFloats(lengthsOf(kind, shape, batch)[0], sizeOf(shape));

const conjugate = (x: ArrayLike<number>) => Float64Array.from(x, (value, i) => (i % 2 ? -value : value));

/** In f64, with SciPy's default scaling. */
export function expectedFor(
  kind: Kind,
  input: ArrayLike<number>,
  shape: readonly number[],
  batch = 1,
  direction = kind === 'c2r' ? 'inverse' : 'forward',
): Float64Array {
  const turned = (direction === 'inverse') === (kind === 'c2r') ? (x: ArrayLike<number>) => x : conjugate;
  const axes = shape.map((_, axis) => axis + 1);
  const values = turned(kind === 'r2c' ? asComplex(input) : input);
  const result = Float64Array.from(turned(referenceTransform(kind, values, [batch, ...shape], axes)));
  const scale = direction === 'inverse' ? 1 / sizeOf(shape) : 1;
  return (kind === 'c2r' ? realParts(result) : result).map((value) => scale * value);
}

/** Replaces a method for the length of a test. */
export function wrap<T extends object, Name extends keyof T>(
  object: T,
  name: Name,
  make: (original: T[Name]) => T[Name],
): void {
  const original = object[name];
  object[name] = make((original as (...args: unknown[]) => unknown).bind(object) as T[Name]);
  onTestFinished(() => void (object[name] = original));
}

const [MAP_READ, MAP_WRITE, UNIFORM] = [0x1, 0x2, 0x40];

/**
 * Watches a real device from outside the library: the buffers that exist on it, other than the context's own one for
 * parameters, and the bytes that are copied through mappable ones.
 */
export function meter({ device }: Context) {
  const seen = { liveBytes: 0, peakBytes: 0, uploads: 0, uploadedBytes: 0, downloadedBytes: 0 };
  wrap(device, 'createBuffer', (create) => (descriptor) => {
    const buffer = create(descriptor);
    if (descriptor.usage & UNIFORM) return buffer;
    let { size } = descriptor;
    seen.peakBytes = Math.max(seen.peakBytes, (seen.liveBytes += size));
    const destroy = buffer.destroy.bind(buffer);
    buffer.destroy = () => {
      seen.liveBytes -= size;
      size = 0;
      return destroy();
    };
    return buffer;
  });
  wrap(device, 'createCommandEncoder', (create) => () => {
    const encoder = create();
    const copy = encoder.copyBufferToBuffer.bind(encoder);
    encoder.copyBufferToBuffer = ((from: GPUBuffer, a: number, to: GPUBuffer, b: number, bytes: number) => {
      if (from.usage & MAP_WRITE) {
        seen.uploads++;
        seen.uploadedBytes += bytes;
      }
      if (to.usage & MAP_READ) seen.downloadedBytes += bytes;
      copy(from, a, to, b, bytes);
    }) as typeof copy;
    return encoder;
  });
  return seen;
}

/** The budget that a `limit-exceeded` error says would do. */
export async function leastBudget(attempt: (budget: number) => unknown): Promise<number> {
  try {
    await attempt(0);
  } catch (error) {
    const [, least] = /pass at least (\d+)/.exec(String(error)) ?? [];
    if (least) return Number(least);
    throw error;
  }
  throw new Error('a budget of nothing was accepted');
}
