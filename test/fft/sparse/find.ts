import { complex, type Context, f32 } from 'impulse-gpu';
import { sparseFft, type SparseFftOptions, type SparseSpectrum } from 'impulse-gpu/fft';
import { type Score, score, type Spectrum } from './tones.js';

export interface Found extends Score, Pick<SparseSpectrum, 'method' | 'residual'> {
  readonly indices: Uint32Array;
  readonly values: Float32Array;
}

/** A result on the host, and how far it is from `spectrum`. */
export async function judge(result: Promise<SparseSpectrum>, spectrum: Spectrum = new Map()): Promise<Found> {
  const { method, residual, ...entries } = await result;
  const [indices, values] = await Promise.all([entries.indices.read(), entries.values.read()]);
  return { method, residual, indices, values, ...score(spectrum, indices, values) };
}

/** Runs `sparseFft`, by default with the sparse path forced. */
export const find = (
  gpu: Context,
  signal: Float32Array,
  options: SparseFftOptions,
  spectrum?: Spectrum,
): Promise<Found> =>
  gpu.scope(() =>
    judge(sparseFft(gpu.vector(complex(f32), signal), { method: 'sparse', ...options }), spectrum),
  );
