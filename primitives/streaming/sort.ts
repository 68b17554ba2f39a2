import type { Context } from '../../src/api/context.js';
import type { ElementType } from '../../src/types/element-type.js';
import { comparatorOf, ORDER_OPTIONS, type OrderOptions } from '../arguments/comparator.js';
import { planWithin, type StreamOptions } from './budget.js';
import { checkContexts, type Contexts } from './contexts.js';
import {
  checkApart,
  checkHostData,
  checkLength,
  checkLike,
  type ElementOf,
  type HostArray,
  type HostData,
  type HostDataLike,
} from './host-array.js';
import { checkStream } from './linear.js';
import { runJob } from './scheduler.js';
import { planSort } from './sort-plan.js';
import { progressOfSort, sortRounds } from './sort-rounds.js';
import type { StreamReport } from './report.js';

/** Taken by `streamedSort` and `streamedSortByKey`. */
export interface StreamedSortOptions<T extends ElementType>
  extends StreamOptions, Omit<OrderOptions<T>, 'on'> {}

/**
 * Puts host data into `output` in the order that `sort` gives, in slabs that fit `budget`.
 *
 * @example
 * await streamedSort(gpu, depths, sorted, { descending: true, budget: 64 * 2 ** 20 });
 */
export async function streamedSort<Data extends HostData>(
  contexts: Contexts,
  input: Data,
  output: NoInfer<HostDataLike<Data>>,
  options: NoInfer<StreamedSortOptions<ElementOf<Data>>> = {},
): Promise<StreamReport> {
  const call = 'streamedSort';
  const devices = checkContexts(call, contexts);
  const from = checkHostData(call, 'input', input);
  const to = checkLike(call, 'output', output, from);
  checkApart(call, { input: from, output: to }, 'output');
  return sortColumns(call, devices, [from], [to], options);
}

/** Sorts keys as `streamedSort` does, and moves the values with them. */
export async function streamedSortByKey<Keys extends HostData, Values extends HostData>(
  contexts: Contexts,
  keys: Keys,
  values: Values,
  keysOut: NoInfer<HostDataLike<Keys>>,
  valuesOut: NoInfer<HostDataLike<Values>>,
  options: NoInfer<StreamedSortOptions<ElementOf<Keys>>> = {},
): Promise<StreamReport> {
  const call = 'streamedSortByKey';
  const devices = checkContexts(call, contexts);
  const from = { keys: checkHostData(call, 'keys', keys), values: checkHostData(call, 'values', values) };
  checkLength(call, 'values', from.values, from.keys.length);
  const to = {
    keysOut: checkLike(call, 'keysOut', keysOut, from.keys),
    valuesOut: checkLike(call, 'valuesOut', valuesOut, from.values),
  };
  for (const name in to) checkApart(call, { ...from, ...to }, name);
  return sortColumns(call, devices, Object.values(from), Object.values(to), options);
}

function sortColumns<T extends ElementType>(
  call: string,
  devices: Context[],
  inputs: readonly HostArray[],
  outputs: readonly HostArray[],
  options: StreamedSortOptions<T>,
): Promise<StreamReport> {
  const { job, memory } = checkStream(call, devices, options, ORDER_OPTIONS);
  const types = inputs.map(({ type }) => type);
  const ordering = comparatorOf(call, types[0], options);
  const plan = planWithin(call, memory, (each) => planSort(each, types, inputs[0].length));
  return runJob(
    job,
    sortRounds({ call, plan, ordering }, inputs, outputs),
    progressOfSort(plan, inputs[0].length),
  );
}
