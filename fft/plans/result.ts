import type { CallOptions } from '../../src/api/context.js';
import { product } from '../../src/core/math.js';
import { checkRange, type Range } from '../../src/ranges/range.js';
import type { Runtime } from '../../src/runtime/runtime.js';
import type { ElementType } from '../../src/types/element-type.js';
import { locate } from '../../src/call/uses.js';
import { createStorage, Vector } from '../../src/api/vector.js';

/** Options of the calls that return a new vector unless they are given somewhere to write. */
export interface OutOptions<Out> extends CallOptions {
  /** Where to put the result, in place of a new vector. */
  out?: Out;
}

/** The option of the functions that can compute in df64. */
export interface PrecisionOptions<P> {
  /** By default, `'f64'` if a range has 64-bit numbers and otherwise `'f32'`. `'df64'` is a faster f64 with about 14 digits. */
  precision?: P;
}

/** `out` if it was given, or else a new vector. In `ifft(fft(x))`, `Out` must not be inferred from what `ifft` takes. */
export type OutOrVector<Out, T extends ElementType> = Out extends undefined ? Vector<T> : NoInfer<Out>;

/** @internal Where a call with these inputs runs. */
export function runtimeFor(
  call: string,
  reads: Record<string, Range>,
  { out, on }: OutOptions<Range | undefined>,
): Runtime {
  return locate(call, {
    reads,
    writes: { out: out === undefined ? out : checkRange(call, 'out', out, 'write') },
    on,
  });
}

/** @internal Fills `out`, or else a new vector of this shape or length, which is destroyed again if `fill` throws. */
export function produce(
  call: string,
  runtime: Runtime,
  type: ElementType,
  shape: number | readonly number[],
  out: Range | undefined,
  fill: (output: Range) => void,
): Range {
  if (out) {
    fill(out);
    return out;
  }
  const axisLengths = [shape].flat();
  const vector = new Vector(type, ...createStorage(call, runtime, type, product(axisLengths)));
  vector.axisLengths = axisLengths;
  try {
    fill(vector);
  } catch (error) {
    vector.destroy();
    throw error;
  }
  return vector;
}
