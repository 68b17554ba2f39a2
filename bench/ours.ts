import type { Context } from 'impulse-gpu';
import type { Contender, Trial } from './case.js';

/** This library as a contender. `name` tells its forms apart in a case that compares several. */
export function ours<Output>(
  gpu: Context,
  setUp: () => Omit<Trial<Output>, 'done'>,
  name = 'impulse-gpu',
): Contender<Output> {
  return { name, isOurs: true, setUp: () => ({ ...setUp(), done: () => gpu.done() }) };
}
