import type { ElementType } from '../../src/types/element-type.js';
import { reductionOf } from '../arguments/reduction.js';
import { checkContexts, type Contexts } from './contexts.js';
import { reductionCapacity, scanRounds } from './reduction-rounds.js';
import {
  checkApart,
  checkHostData,
  checkLike,
  type ElementOf,
  type HostData,
  type HostDataLike,
} from './host-array.js';
import { checkStream } from './linear.js';
import type { StreamedFoldOptions } from './reduce.js';
import { runJob } from './scheduler.js';
import type { StreamReport } from './report.js';

/**
 * `inclusiveScan` from host data to host data, in slabs that fit `budget`.
 *
 * @example
 * await streamedInclusiveScan(gpu, rainfall, runningTotal, { budget: 64 * 2 ** 20 });
 */
export function streamedInclusiveScan<Data extends HostData>(
  contexts: Contexts,
  input: Data,
  output: NoInfer<HostDataLike<Data>>,
  options: NoInfer<StreamedFoldOptions<ElementOf<Data>>> = {},
): Promise<StreamReport> {
  return scan('streamedInclusiveScan', 'inclusive', contexts, input, output, options);
}

/** `exclusiveScan` from host data to host data, in slabs that fit `budget`. */
export function streamedExclusiveScan<Data extends HostData>(
  contexts: Contexts,
  input: Data,
  output: NoInfer<HostDataLike<Data>>,
  options: NoInfer<StreamedFoldOptions<ElementOf<Data>>> = {},
): Promise<StreamReport> {
  return scan('streamedExclusiveScan', 'exclusive', contexts, input, output, options);
}

async function scan<T extends ElementType>(
  call: string,
  kind: 'inclusive' | 'exclusive',
  contexts: Contexts,
  from: unknown,
  to: unknown,
  options: StreamedFoldOptions<T>,
): Promise<StreamReport> {
  const devices = checkContexts(call, contexts);
  const input = checkHostData(call, 'input', from);
  const output = checkLike(call, 'output', to, input);
  checkApart(call, { input, output }, 'output');
  const { job, memory } = checkStream(call, devices, options, ['op', 'init']);
  const { type } = input;
  const fold = {
    call,
    reduction: reductionOf(call, type, options),
    capacity: reductionCapacity(call, memory, type, 2),
  };
  return runJob(job, scanRounds(fold, kind, input, output, job.devices.length > 1));
}
