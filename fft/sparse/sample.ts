import { slice } from '../../iterators/slice.js';
import { writer } from '../../src/functors/capture.js';
import { type Fragment, wgsl } from '../../src/functors/template.js';
import { lengthOf } from '../../src/api/kernel.js';
import type { Mutable, Readable } from '../../src/ranges/range.js';
import { type Complex, complex } from '../../src/types/complex.js';
import { bool, type F32, f32, u32 } from '../../src/types/scalars.js';
import type { Workspace } from './workspace.js';

/** Its length is a power of two, except on the dense path. */
export type Signal = Readable<Complex<F32>>;

/**
 * `count` sums of `termCount` samples from anywhere in `x`. `terms` gives statements that add to `sum` for one `index`, from a
 * function of the time, which wraps. A signal too long to bind is summed part by part, with zeros outside the part.
 */
export function sumSamples(
  work: Workspace,
  x: Signal,
  count: number,
  termCount: number,
  terms: (sampleAt: Fragment) => Fragment,
): Mutable<Complex<F32>> {
  const sums = work.scratch(complex(f32), count);
  const size = Math.min(x.length, work.bindableBytes / x.type.bytes);
  for (let start = 0; start < x.length; start += size) {
    const part = slice(x, start, start + size);
    const sampleAt = wgsl`fn sample_at(time: u32) -> vec2f {
      let i = (time - ${u32(start)}) & ${u32(x.length - 1)};
      var sample = vec2f();
      if (i < ${lengthOf(part)}) { sample = ${part}(i); }
      return sample;
    }`;
    work.each(
      count,
      wgsl`var sum = vec2f();
      if (${bool(start > 0)}) { sum = ${sums}(index); }
      ${terms(sampleAt)}
      ${writer(sums)}(index, sum);`,
      termCount,
    );
  }
  return sums;
}
