import type { Complex } from '../../src/types/complex.js';
import type { F32, U32 } from '../../src/types/scalars.js';
import type { Vector } from '../../src/api/vector.js';

/** The `k` strongest entries of a spectrum. The vectors are new, and yours to destroy. */
export interface SparseSpectrum {
  /** Distinct positions in `fft(x)`, strongest first. A tracker keeps the order of the frame that it learnt from. */
  readonly indices: Vector<U32>;
  /** The entries of `fft(x)` at `indices`. */
  readonly values: Vector<Complex<F32>>;
  /**
   * The norm of what these entries leave unexplained, over that of `x`: about 1e-6 if they are all there is, 0.1 under
   * 20 dB of noise, and near 1 if `x` is not sparse. Unless `method` is `'dense'`, it is estimated from samples.
   */
  readonly residual: number;
  /** How they were found: by a sparse search, by the whole FFT and top-k, or at the positions that a tracker had learnt. */
  readonly method: 'sparse' | 'dense' | 'tracked';
}
