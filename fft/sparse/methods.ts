/** The dense, sparse and tracked methods. Each queues the work that fills in a result. */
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
import { halfMagnitude, hypot, rotate } from './arithmetic.js';
import { hashToBuckets } from './buckets.js';
import { estimate, PADDING_FLAG } from './estimate.js';
import { type Signal, sumSamples } from './sample.js';
import { searchSizes, trackingSizes } from './sizes.js';
import type { SparseSpectrum } from './spectrum.js';
import { findStrongest } from './strongest.js';
import { locate } from './locate.js';
import type { Workspace } from './workspace.js';

export type Entries = Pick<SparseSpectrum, 'indices' | 'values'>;

/** The two norms whose ratio is the residual. */
export type Norms = readonly [unexplained: Scalar<F32>, whole: Scalar<F32>];

export type Method = (work: Workspace, x: Signal, entries: Entries, random: RandomOptions) => Norms;

/** The norm of `magnitudes`. To avoid overflow, it is scaled down when the strongest of `values` is huge. */
function norm(magnitudes: Readable<F32>, values: Entries['values']): Scalar<F32> {
  const inUnits = functor({ size: f32 }, f32)`
    size * select(1.0, ${f32(2 ** -20)}, ${halfMagnitude()}(${values}(0u)) > ${f32(2 ** 64)})`;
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
  const candidates = locate(work, buckets, sizes);
  const estimates = work.scratch(complex(f32), candidates.length);
  estimate(work, buckets, sizes, candidates, estimates);

  const best = work.scratch(u32, sizes.k);
  findStrongest(work, estimates, best);
  const frequencies = map(candidates, functor({ candidate: u32 }, u32)`candidate & ${u32(PADDING_FLAG - 1)}`);
  gather(best, zip(frequencies, estimates), zip(entries.indices, entries.values));
  return sampleResidual(work, x, entries, random);
};

/** Computes the values at the indices that `entries` already holds. */
export const tracked: Method = (work, x, entries, random) => {
  const sizes = trackingSizes(x.length, entries.indices.length);
  estimate(work, hashToBuckets(work, x, sizes, random), sizes, entries.indices, entries.values);
  return sampleResidual(work, x, entries, random);
};

/** This many samples give the residual to within about 3% of itself. */
const RESIDUAL_SAMPLES = 512;

/** The hashes take this many random words at most. The residual's samples take those that follow. */
const HASH_WORDS = 64;

/** Compares the signal, at random places, with the one that the entries describe. */
function sampleResidual(
  work: Workspace,
  x: Signal,
  { indices, values }: Entries,
  random: RandomOptions,
): Norms {
  const n = x.length;
  const words = randomUniform(u32, HASH_WORDS + RESIDUAL_SAMPLES, random);
  const timeOf = wgsl`fn sample_time(index: u32) -> u32 { return ${words}(${u32(HASH_WORDS)} + index); }`;
  const samples = sumSamples(
    work,
    x,
    RESIDUAL_SAMPLES,
    1,
    (sampleAt) => wgsl`fn random_sample(index: u32) -> vec2f { return ${sampleAt}(${timeOf}(index)); }`,
  );
  const [errors, sizes] = [work.scratch(f32, RESIDUAL_SAMPLES), work.scratch(f32, RESIDUAL_SAMPLES)];
  work.forEach(
    RESIDUAL_SAMPLES,
    wgsl`fn compare_sample(index: u32) {
      let turn = ${timeOf}(index) * ${u32(2 ** 32 / n)};
      var predicted = vec2f();
      for (var i = 0u; i < ${lengthOf(indices)}; i++) {
        predicted += ${rotate()}(${values}(i) * ${f32(1 / n)}, ${indices}(i) * turn);
      }
      ${writer(errors)}(index, ${halfMagnitude()}(${samples}(index) - predicted));
      ${writer(sizes)}(index, ${halfMagnitude()}(${samples}(index)));
    }`,
    indices.length,
  );
  return [norm(errors, values), norm(sizes, values)];
}
