import instantiatePffft from '@echogarden/pffft-wasm/simd';
import type { Contender } from '../case.js';

const PFFFT_COMPLEX = 1;
const PFFFT_FORWARD = 0;
const FLOAT_BYTES = Float32Array.BYTES_PER_ELEMENT;

/** Transforms each row of `length` interleaved complex values, already in WebAssembly memory. */
export function pffftFft(signal: Float32Array, length: number): Contender<Float32Array> {
  return {
    name: 'pffft SIMD, CPU',
    async setUp() {
      // The instance is this trial's own, so its memory goes with it.
      const pffft = await instantiatePffft();
      const rowBytes = 2 * length * FLOAT_BYTES;
      const input = pffft._pffft_aligned_malloc(signal.byteLength);
      const output = pffft._pffft_aligned_malloc(signal.byteLength);
      const work = pffft._pffft_aligned_malloc(rowBytes);
      pffft.HEAPF32.set(signal, input / FLOAT_BYTES);
      let plan: number | undefined;
      return {
        run: () => {
          plan ??= pffft._pffft_new_setup(length, PFFFT_COMPLEX);
          for (let offset = 0; offset < signal.byteLength; offset += rowBytes) {
            pffft._pffft_transform_ordered(plan, input + offset, output + offset, work, PFFFT_FORWARD);
          }
        },
        read: () => new Float32Array(pffft.HEAPF32.buffer, output, signal.length),
      };
    },
  };
}
