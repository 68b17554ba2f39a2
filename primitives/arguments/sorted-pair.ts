import { checkInteger } from '../../src/core/arguments.js';
import type { CallOptions } from '../../src/api/context.js';
import { Arguments } from './arguments.js';
import { ORDER_OPTIONS, orderOf } from './comparator.js';
import type { MergeRanges, MergeInputs } from '../dispatch/merge-inputs.js';

/** @internal The checked arguments of a merge or a set operation. */
export interface SortedPair extends MergeInputs {
  readonly args: Arguments;
}

/** @internal */
export function checkSortedPair(
  name: string,
  options: CallOptions & { compare?: unknown; descending?: unknown },
  keys: MergeRanges,
  values?: MergeRanges,
): SortedPair {
  const args = new Arguments(name, options, ORDER_OPTIONS);
  const check = ({ a, b, output }: MergeRanges, names: readonly string[]): void => {
    const { type } = args.input(names[0], a);
    args.input(names[1], b, type);
    args.output(names[2], output, type);
  };
  check(keys, values ? ['keysA', 'keysB', 'keysOut'] : ['a', 'b', 'output']);
  if (values) check(values, ['valuesA', 'valuesB', 'valuesOut']);
  const [lengthA, lengthB] = [args.extent([keys.a, values?.a]), args.extent([keys.b, values?.b])];
  checkInteger(name, 'the sum of the lengths', lengthA.length + lengthB.length);
  return { args, keys, values, lengthA, lengthB, before: orderOf(args, options, keys.a.type) };
}
