/** JavaScript time alone: checking, planning, encoding and submitting. For 1,000 calls, milliseconds are µs a call. */
import { type Context, createContext, f32, functor, transform, zip } from 'impulse-gpu';
import { type Case, checked, type Entry } from '../case.js';
import { equals } from '../checks.js';

const CALLS = 1000;
const LENGTH = 256;
/** V8 takes some ten thousand calls to finish optimising. */
const WARM_UP_ROUNDS = 15;

function smallCalls(
  { device, kernels }: Context,
  name: string,
  prepare: (gpu: Context, calls: () => void) => () => void,
): Entry {
  const setUp = async () => {
    const gpu = await createContext({ device, kernels });
    const [x, y] = [gpu.vector(f32, new Float32Array(LENGTH).fill(1)), gpu.vector(f32, LENGTH)];
    const saxpy = (a: number) => functor({ x: f32, y: f32 }, f32)`${f32(a)} * x + y`;
    const calls = (): void => {
      for (let a = 0; a < CALLS; a++) transform(zip(x, y), y, saxpy(a));
    };
    await gpu.warmUp(calls);
    const issue = prepare(gpu, calls);
    for (let round = 0; round < WARM_UP_ROUNDS; round++) {
      issue();
      await gpu.done();
    }
    return {
      async restoreInput() {
        y.write(new Float32Array(LENGTH));
        await gpu.done();
      },
      run() {
        issue();
        gpu.flush();
      },
      settle: () => gpu.done(),
      read: () => y.read(),
      destroy: () => gpu.destroy(),
    };
  };
  return checked(
    { name, isOurs: true, setUp },
    equals(new Float32Array(LENGTH).fill((CALLS * (CALLS - 1)) / 2)),
  );
}

export const cases: Case[] = [
  {
    name: 'overhead of 1,000 small transforms',
    target: { speedupAtLeast: 2 },
    lineup: (gpu) => ({
      subject: smallCalls(gpu, 'replayed', (own, calls) => {
        const sequence = own.record(calls);
        return () => sequence.replay();
      }),
      rivals: [smallCalls(gpu, 'issued', (_, calls) => calls)],
    }),
  },
];
