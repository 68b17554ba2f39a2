import { type Context, type ContextOptions, createContext, type KernelShape } from 'impulse-gpu';
import type { Awaitable, Contender, Trial } from './case.js';

/** This library as a contender. `name` tells its forms apart in a case that compares several. */
export function ours<Output>(
  gpu: Context,
  setUp: () => Omit<Trial<Output>, 'done'>,
  name = 'impulse-gpu',
): Contender<Output> {
  return { name, isOurs: true, setUp: () => ({ ...setUp(), done: () => gpu.done() }) };
}

/** The kernel shape that the command line asked of a context. Asking for the default one by name would narrow the planner's choice. */
export const forcedShapes = new WeakMap<Context, KernelShape | undefined>();

/** `ours` on a device of its own, so that its memory is measured and no pipeline of another's speeds its first call. */
export function alone<Output>(
  shared: Context,
  name: string,
  setUp: (gpu: Context) => Awaitable<Omit<Trial<Output>, 'done' | 'peakBytes' | 'destroy'>>,
  options: ContextOptions = {},
): Contender<Output> {
  return {
    name,
    isOurs: true,
    async setUp() {
      const gpu = await createContext({ backend: 'webgpu', kernels: forcedShapes.get(shared), ...options });
      return {
        ...(await setUp(gpu)),
        done: () => gpu.done(),
        peakBytes: () => gpu.stats.peakBytes,
        destroy: () => gpu.destroy(),
      };
    },
  };
}
