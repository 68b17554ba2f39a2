import { blockUntilReady, getWebGPUDevice, init, numpy, tree } from '@jax-js/jax';
import type { Contender } from '../case.js';

/** Transforms each row of `length` complex values. jax-js is planar; converting is not timed. */
export function jaxFft(signal: Float32Array, length: number): Contender<Float32Array> {
  return {
    name: 'jax-js',
    async setUp() {
      await init('webgpu');
      const { queue } = getWebGPUDevice();
      const count = signal.length / 2;
      const uploadPlane = (offset: number): numpy.Array =>
        numpy.array(
          new Float32Array(count).map((_, i) => signal[2 * i + offset]),
          { shape: [count / length, length], device: 'webgpu' },
        );
      const input = { real: uploadPlane(0), imag: uploadPlane(1) };
      let output: numpy.fft.ComplexPair | undefined;
      return {
        run: async () => {
          // Disposing first lets jax-js reuse the output's buffers from its pool.
          tree.dispose(output);
          output = numpy.fft.fft(tree.ref(input));
          // jax-js is lazy: this is what submits the work.
          await blockUntilReady(output);
        },
        done: () => queue.onSubmittedWorkDone(),
        read: async () => {
          const planes = [await output!.real.ref.data(), await output!.imag.ref.data()];
          return signal.map((_, i) => planes[i % 2][i >> 1]);
        },
        destroy: () => {
          tree.dispose(input);
          tree.dispose(output);
        },
      };
    },
  };
}
