/** Entries for cases that compare this library with itself, on words. `prepare` uploads whatever else a call needs. */
import { type Context, fill, reduce, type U32, u32, type Vector } from 'impulse-gpu';
import { checked, type Entry } from './case.js';
import { equals } from './checks.js';
import { alone } from './ours.js';

/** A call that should turn `data` into `expected`. */
export function inPlace(
  gpu: Context,
  name: string,
  data: Uint32Array,
  expected: ArrayLike<number>,
  prepare: (gpu: Context) => (vector: Vector<U32>) => void,
): Entry {
  const contender = alone(gpu, name, (own) => {
    const [vector, call] = [own.vector(u32, data.length), prepare(own)];
    return { restoreInput: () => vector.write(data), run: () => call(vector), read: () => vector.read() };
  });
  return checked(contender, equals(expected));
}

/** A call that should read `data` and fill an output with `expected`. */
export function intoOutput(
  gpu: Context,
  name: string,
  data: Uint32Array,
  expected: ArrayLike<number>,
  prepare: (gpu: Context) => (input: Vector<U32>, output: Vector<U32>) => unknown,
): Entry {
  const contender = alone(gpu, name, (own) => {
    const [input, output, call] = [own.vector(u32, data), own.vector(u32, expected.length), prepare(own)];
    return {
      run: () => void call(input, output),
      eraseOutput: () => fill(output, 0),
      read: () => output.read(),
    };
  });
  return checked(contender, equals(expected));
}

/** The sum of `data`, which reads it once and so is the least that any algorithm on it can take. */
export function reducing(gpu: Context, data: Uint32Array): Entry {
  const contender = alone(gpu, 'reduce', (own) => {
    const input = own.vector(u32, data);
    let sum: PromiseLike<number>;
    return { run: () => void (sum = reduce(input)), read: async () => [await sum] };
  });
  return checked(contender, equals([data.reduce((sum, word) => (sum + word) >>> 0, 0)]));
}
