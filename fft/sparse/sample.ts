import { bindableSlices } from '../../primitives/dispatch/bindable-slices.js';
import { writer } from '../../src/functors/capture.js';
import { type Fragment, wgsl } from '../../src/functors/template.js';
import { lengthOf } from '../../src/api/kernel.js';
import type { Mutable, Readable } from '../../src/ranges/range.js';
import { type Complex, complex } from '../../src/types/complex.js';
import { bool, type F32, f32, u32 } from '../../src/types/scalars.js';
import type { Workspace } from './workspace.js';

/** The input as complex numbers. Its length is a power of two, except for the dense method. */
export type Signal = Readable<Complex<F32>>;

/**
 * Computes `count` weighted sums, each of `termCount` samples from anywhere in `x`. `sum` takes a WGSL function from a
 * time, which wraps, to a sample, and returns `fn(index: u32) -> vec2f`. A signal too long to bind is summed one slice
 * at a time, with zeros outside the slice.
 */
export function sumSamples(
  work: Workspace,
  x: Signal,
  count: number,
  termCount: number,
  sum: (sampleAt: Fragment) => Fragment,
): Mutable<Complex<F32>> {
  const sums = work.scratch(complex(f32), count);
  for (const { start, part } of bindableSlices(work.call, x)) {
    const sampleAt = wgsl`fn sample_at(time: u32) -> vec2f {
      let i = (time - ${u32(start)}) & ${u32(x.length - 1)};
      var sample = vec2f();
      if (i < ${lengthOf(part)}) { sample = ${part}(i); }
      return sample;
    }`;
    work.forEach(
      count,
      wgsl`fn add_samples(index: u32) {
        var earlier = vec2f();
        if (${bool(start > 0)}) { earlier = ${sums}(index); }
        ${writer(sums)}(index, earlier + ${sum(sampleAt)}(index));
      }`,
      termCount,
    );
  }
  return sums;
}
