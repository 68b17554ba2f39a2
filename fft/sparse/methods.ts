/** The three ways to fill in a result. Each only queues work. */
import { constant } from '../../iterators/computed.js';
import { map } from '../../iterators/map.js';
import { type RandomOptions, randomUniform } from '../../iterators/random.js';
import { zip } from '../../iterators/zip.js';
import { gather, scatter } from '../../primitives/algorithms/gather.js';
import { reduce } from '../../primitives/algorithms/reduce.js';
import { writer } from '../../src/functors/capture.js';
import { functor } from '../../src/functors/functor.js';
import { wgsl } from '../../src/functors/template.js';
import { lengthOf } from '../../src/api/kernel.js';
import type { Readable } from '../../src/ranges/range.js';
import type { Scalar } from '../../src/ranges/scalar.js';
import { complex } from '../../src/types/complex.js';
import { type F32, f32, u32 } from '../../src/types/scalars.js';
import { fft } from '../scipy/transforms.js';
import { hypot, magnitude, rotate } from './arithmetic.js';
import { hashToBuckets } from './buckets.js';
import { estimate, FILLER } from './estimate.js';
import { type Signal, sumSamples } from './sample.js';
import { searchSizes, trackingSizes } from './sizes.js';
import type { SparseSpectrum } from './spectrum.js';
import { findStrongest } from './strongest.js';
import { elect } from './locate.js';
import type { Workspace } from './workspace.js';

export type Entries = Pick<SparseSpectrum, 'indices' | 'values'>;

/** The two norms whose ratio is the residual. */
export type Norms = readonly [unexplained: Scalar<F32>, whole: Scalar<F32>];

export type Method = (work: Workspace, x: Signal, entries: Entries, random: RandomOptions) => Norms;

/** Many magnitudes that fit may have a norm that does not, so it is in a larger unit if the strongest of `values` is huge. */
function norm(magnitudes: Readable<F32>, values: Entries['values']): Scalar<F32> {
  const inUnits = functor({ size: f32 }, f32)`
    size * select(1.0, ${f32(2 ** -20)}, ${magnitude()}(${values}(0u)) > ${f32(2 ** 64)})`;
  return reduce(map(magnitudes, inUnits), { op: hypot() });
}

export const dense: Method = (work, x, { indices, values }) => {
  const spectrum = fft(x, { out: work.scratch(complex(f32), x.length) });
  const magnitudes = findStrongest(work, spectrum, indices);
  gather(indices, spectrum, values);
  // The difference of two energies would lose a small residual to rounding.
  const whole = norm(magnitudes, values);
  scatter(constant(f32, 0, indices.length), indices, magnitudes);
  return [norm(magnitudes, values), whole];
};

export const sparse: Method = (work, x, entries, random) => {
  const sizes = searchSizes(x.length, entries.indices.length);
  const buckets = hashToBuckets(work, x, sizes, random);
  const candidates = elect(work, buckets, sizes);
  const estimates = work.scratch(complex(f32), candidates.length);
  estimate(work, buckets, sizes, candidates, estimates);

  const best = work.scratch(u32, sizes.k);
  findStrongest(work, estimates, best);
  const frequencies = map(candidates, functor({ candidate: u32 }, u32)`candidate & ${u32(FILLER - 1)}`);
  gather(best, zip(frequencies, estimates), zip(entries.indices, entries.values));
  return spotCheck(work, x, entries, random);
};

/** The indices are given. */
export const tracked: Method = (work, x, entries, random) => {
  const sizes = trackingSizes(x.length, entries.indices.length);
  estimate(work, hashToBuckets(work, x, sizes, random), sizes, entries.indices, entries.values);
  return spotCheck(work, x, entries, random);
};

/** So many give the residual to within about 3% of itself. */
const SPOTS = 512;

/** The words before these choose the rounds' hashes. */
const FIRST_SPOT_WORD = 64;

/** Compares the signal, at random places, with the one that the entries describe. */
function spotCheck(work: Workspace, x: Signal, { indices, values }: Entries, random: RandomOptions): Norms {
  const n = x.length;
  const words = randomUniform(u32, FIRST_SPOT_WORD + SPOTS, random);
  const time = wgsl`${words}(${u32(FIRST_SPOT_WORD)} + index)`;
  const samples = sumSamples(work, x, SPOTS, 1, (sampleAt) => wgsl`sum += ${sampleAt}(${time});`);
  const [errors, sizes] = [work.scratch(f32, SPOTS), work.scratch(f32, SPOTS)];
  work.each(
    SPOTS,
    wgsl`let turn = ${time} * ${u32(2 ** 32 / n)};
    var described = vec2f();
    for (var i = 0u; i < ${lengthOf(indices)}; i++) {
      described += ${rotate()}(${values}(i) * ${f32(1 / n)}, ${indices}(i) * turn);
    }
    ${writer(errors)}(index, ${magnitude()}(${samples}(index) - described));
    ${writer(sizes)}(index, ${magnitude()}(${samples}(index)));`,
    indices.length,
  );
  return [norm(errors, values), norm(sizes, values)];
}
