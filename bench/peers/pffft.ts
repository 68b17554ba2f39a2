import instantiatePffft from '@echogarden/pffft-wasm/simd';
import type { Contender } from '../case.js';

const PFFFT_KINDS = { r2c: 0, c2c: 1 };
const PFFFT_FORWARD = 0;
const FLOAT_BYTES = Float32Array.BYTES_PER_ELEMENT;

/** pffft keeps the last bin of a real transform in the place of the first one's imaginary part. */
function unpackBins(packed: Float32Array, length: number): Float32Array {
  const bins = new Float32Array((packed.length / length) * (length + 2));
  for (let from = 0, to = 0; from < packed.length; from += length, to += length + 2) {
    bins.set(packed.subarray(from, from + length), to);
    [bins[to + 1], bins[to + length]] = [0, packed[from + 1]];
  }
  return bins;
}

/** Transforms each row of `length` values, already in WebAssembly memory. Complex values are interleaved. */
export function pffftFft(
  signal: Float32Array,
  length: number,
  kind: 'c2c' | 'r2c' = 'c2c',
): Contender<Float32Array> {
  return {
    name: 'pffft SIMD, CPU',
    async setUp() {
      // The instance is this trial's own, so its memory goes with it.
      const pffft = await instantiatePffft();
      const rowBytes = (kind === 'c2c' ? 2 : 1) * length * FLOAT_BYTES;
      const input = pffft._pffft_aligned_malloc(signal.byteLength);
      const output = pffft._pffft_aligned_malloc(signal.byteLength);
      const work = pffft._pffft_aligned_malloc(rowBytes);
      pffft.HEAPF32.set(signal, input / FLOAT_BYTES);
      let plan: number | undefined;
      return {
        run: () => {
          plan ??= pffft._pffft_new_setup(length, PFFFT_KINDS[kind]);
          for (let offset = 0; offset < signal.byteLength; offset += rowBytes) {
            pffft._pffft_transform_ordered(plan, input + offset, output + offset, work, PFFFT_FORWARD);
          }
        },
        read() {
          const results = new Float32Array(pffft.HEAPF32.buffer, output, signal.length);
          return kind === 'c2c' ? results : unpackBins(results, length);
        },
      };
    },
  };
}
