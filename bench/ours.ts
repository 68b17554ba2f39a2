import { type Context, createContext } from 'impulse-gpu';
import type { Contender, Trial } from './case.js';

/** This library as a contender. `name` tells its forms apart in a case that compares several. */
export function ours<Output>(
  gpu: Context,
  setUp: () => Omit<Trial<Output>, 'done'>,
  name = 'impulse-gpu',
): Contender<Output> {
  return { name, isOurs: true, setUp: () => ({ ...setUp(), done: () => gpu.done() }) };
}

/** `ours` in a context of its own on the same device, which measures its memory and frees it afterwards. */
export function alone<Output>(
  { device, kernels }: Context,
  name: string,
  setUp: (gpu: Context) => Omit<Trial<Output>, 'done' | 'peakBytes' | 'destroy'>,
): Contender<Output> {
  return {
    name,
    isOurs: true,
    async setUp() {
      const gpu = await createContext({ device, kernels });
      return {
        ...setUp(gpu),
        done: () => gpu.done(),
        peakBytes: () => gpu.stats.peakBytes,
        destroy: () => gpu.destroy(),
      };
    },
  };
}
