/** The library's workgroup reduce, scan and sort, for custom kernels. */
import { checkOptions } from '../../src/core/arguments.js';
import { Fragment } from '../../src/functors/fragment.js';
import { checkType, type ElementType } from '../../src/types/element-type.js';
import { u32 } from '../../src/types/scalars.js';
import { code, fn } from '../../src/codegen/code.js';
import type { Source } from '../../src/codegen/source.js';
import { comparatorOf, ORDER_OPTIONS, type OrderOptions } from '../arguments/comparator.js';
import { type FoldOptions, reductionOf } from '../arguments/reduction.js';
import { workgroupScan } from '../workgroup/scan.js';
import { teamSort } from '../workgroup/sort.js';

/** Options of the workgroup reduce and scans. */
export type CollectiveOptions<T extends ElementType> = Omit<FoldOptions<T>, 'on'>;

/** `taken` is how many of the values go into an invocation's result. */
function collective(
  name: string,
  type: ElementType,
  options: CollectiveOptions<ElementType>,
  taken: string,
): Fragment {
  checkOptions(name, options, ['op', 'init']);
  const { op, start, seeded } = reductionOf(name, checkType(name, 'the type', type), options);
  const source: Source = {
    parts: () => [name, type, op, start, seeded],
    emit(out) {
      const size = out.workgroupSize;
      const shared = workgroupScan(type, op, size, size);
      const folded = code`${shared.through}(taken - 1u)`;
      return out.text(fn(name)`(lane: u32, value: ${type}, count: u32) -> ${type} {
        let valid = min(count, ${size}u);
        ${shared.entry('lane')} = value;
        ${shared.scan}(lane, valid);
        let taken = ${taken};
        var result = ${start};
        if (taken > 0u) { result = ${seeded ? code`${op}(result, ${folded})` : folded}; }
        workgroupBarrier();
        return result;
      }`);
    },
  };
  return new Fragment(source, { typing: { argTypes: [u32, type, u32], returns: type } });
}

/**
 * In a kernel, a function `(lane, value, count)` that gives every invocation the fold of the values of the first
 * `count` lanes. All invocations must call it together, as with a barrier. `op` and `init` are as for `reduce`.
 *
 * @example
 * kernel({ workgroupSize: 64 })`
 *   let total = ${workgroupReduce(f32)}(lane, ${x}(index), 64);
 *   if (lane == 0) { ${writer(sums)}(group, total); }`;
 */
export function workgroupReduce<T extends ElementType>(
  type: T,
  options: NoInfer<CollectiveOptions<T>> = {},
): Fragment {
  return collective('workgroupReduce', type, options as never, 'valid');
}

/** As `workgroupReduce`, but each invocation gets the fold up to and including its own lane. */
export function workgroupInclusiveScan<T extends ElementType>(
  type: T,
  options: NoInfer<CollectiveOptions<T>> = {},
): Fragment {
  return collective('workgroupInclusiveScan', type, options as never, 'min(lane + 1u, valid)');
}

/** As `workgroupReduce`, but each invocation gets the fold of the lanes before its own. */
export function workgroupExclusiveScan<T extends ElementType>(
  type: T,
  options: NoInfer<CollectiveOptions<T>> = {},
): Fragment {
  return collective('workgroupExclusiveScan', type, options as never, 'min(lane, valid)');
}

/** Options of the workgroup sorts. */
export type WorkgroupSortOptions<T extends ElementType> = Omit<OrderOptions<T>, 'on'>;

function sortingCollective(
  name: string,
  type: ElementType,
  options: WorkgroupSortOptions<ElementType>,
  result: 'key' | 'lane',
): Fragment {
  checkOptions(name, options, ORDER_OPTIONS);
  const { before } = comparatorOf(name, checkType(name, 'the type', type), options);
  const returns = result === 'key' ? type : u32;
  const source: Source = {
    parts: () => [name, type, before],
    emit(out) {
      const { workgroupSize } = out;
      const shared = teamSort(type, before, { workgroupSize, rounds: 1 });
      return out.text(fn(name)`(lane: u32, key: ${type}, count: u32) -> ${returns} {
        let valid = min(count, ${workgroupSize}u);
        ${shared.key('lane')} = key;
        ${shared.sort}(lane, ${workgroupSize}u, valid);
        let source = select(lane, ${shared.source('lane')}, lane < valid);
        let result = ${result === 'key' ? shared.key('source') : 'source'};
        workgroupBarrier();
        return result;
      }`);
    },
  };
  return new Fragment(source, { typing: { argTypes: [u32, type, u32], returns } });
}

/**
 * In a kernel, a function `(lane, key, count)` that sorts the keys of the first `count` lanes as `sort` would, and gives
 * each invocation the key in its place. Later lanes keep their own. All invocations must call it together.
 *
 * @example
 * kernel({ workgroupSize: 64 })`
 *   let sorted = ${workgroupSort(f32)}(lane, ${x}(index), 64);
 *   if (lane == 32) { ${writer(medians)}(group, sorted); }`;
 */
export function workgroupSort<T extends ElementType>(
  type: T,
  options: NoInfer<WorkgroupSortOptions<T>> = {},
): Fragment {
  return sortingCollective('workgroupSort', type, options as never, 'key');
}

/** As `workgroupSort`, but each invocation gets the lane that the key in its place came from. */
export function workgroupArgsort<T extends ElementType>(
  type: T,
  options: NoInfer<WorkgroupSortOptions<T>> = {},
): Fragment {
  return sortingCollective('workgroupArgsort', type, options as never, 'lane');
}
