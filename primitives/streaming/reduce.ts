import type { ElementType, ValueOf } from '../../src/types/element-type.js';
import { type FoldOptions, reductionOf } from '../arguments/reduction.js';
import type { StreamOptions } from './budget.js';
import { checkContexts, type Contexts } from './contexts.js';
import { reductionCapacity, reduceRounds } from './reduction-rounds.js';
import { checkHostData, type ElementOf, type HostData, hostScratch } from './host-array.js';
import { checkStream } from './linear.js';
import { runJob } from './scheduler.js';

/** Taken by `streamedReduce` and the streamed scans. */
export interface StreamedFoldOptions<T extends ElementType>
  extends StreamOptions, Omit<FoldOptions<T>, 'on'> {}

/**
 * `reduce` of host data of any size, sent through the device in slabs that fit `budget`.
 *
 * @example
 * const loudest = await streamedReduce(gpu, samples, { op: maximum, budget: 64 * 2 ** 20 });
 */
export async function streamedReduce<Data extends HostData>(
  contexts: Contexts,
  input: Data,
  options: NoInfer<StreamedFoldOptions<ElementOf<Data>>> = {},
): Promise<ValueOf<ElementOf<Data>>> {
  const call = 'streamedReduce';
  const devices = checkContexts(call, contexts);
  const data = checkHostData(call, 'input', input);
  const { job, memory } = checkStream(call, devices, options, ['op', 'init']);
  const { type } = data;
  const fold = {
    call,
    reduction: reductionOf(call, type, options),
    capacity: reductionCapacity(call, memory, type, 1),
  };
  const result = hostScratch(call, type, 1);
  await runJob(job, reduceRounds(fold, data, result));
  return type.traits.read(new DataView(result.units.buffer), 0);
}
