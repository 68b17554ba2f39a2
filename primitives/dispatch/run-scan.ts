/** Scans that start again wherever a range of `bool`, the heads, is true. The first head must be. */
import { Zipped } from '../../iterators/zip.js';
import type { Call } from '../../src/call/call.js';
import type { Extent, Range } from '../../src/ranges/range.js';
import { type ElementType, typedValue } from '../../src/types/element-type.js';
import { bool, u32 } from '../../src/types/scalars.js';
import { tuple } from '../../src/types/tuple.js';
import { code, fn } from '../../src/codegen/code.js';
import type { Reduction } from '../kernels/reduction.js';
import { scanInto } from './scan.js';

/** @internal An element of `zip(heads, values)`. */
export const headedOf = (type: ElementType): ElementType => tuple(bool, type);

/**
 * @internal A reduction of `zip(heads, values)` to the number of heads, `_0`, and the fold since the last one, `_1`.
 * It is associative if `op` is, and never applies `op` across a head. A seed is folded in at each head.
 */
export function perRun({ type, op, exact, start, seeded }: Reduction): Reduction {
  const Runs = tuple(u32, type);
  return {
    type: Runs,
    lift: fn('as_run')`(item: ${headedOf(type)}) -> ${Runs} {
      var folded = item._1;
      ${seeded && code`if (item._0) { folded = ${op}(${start}, folded); }`}
      return ${Runs}(u32(item._0), folded);
    }`,
    op: fn('join_runs')`(a: ${Runs}, b: ${Runs}) -> ${Runs} {
      var folded = b._1;
      if (b._0 == 0u) { folded = ${op}(a._1, folded); }
      return ${Runs}(a._0 + b._0, folded);
    }`,
    exact,
    start: typedValue(Runs),
    seeded: false,
  };
}

/** @internal `scanInto` for each run. `output` may be exactly `values`, but `heads` must not depend on it. */
export function scanRuns(
  call: Call,
  heads: Range,
  values: Range,
  extent: Extent,
  reduction: Reduction,
  output: Range,
  kind: 'inclusive' | 'exclusive',
): void {
  const { type, start } = reduction;
  const runs = perRun(reduction);
  const pick =
    kind === 'inclusive'
      ? 'return through._1;'
      : code`if (item._0) { return ${start}; }
        return before._1;`;
  const result = fn(
    'within_run',
  )`(item: ${headedOf(type)}, before: ${runs.type}, through: ${runs.type}) -> ${type} {
    ${pick}
  }`;
  scanInto(call, new Zipped([heads, values], extent), extent, runs, output, result);
}
