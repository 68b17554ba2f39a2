import type { Extent, Range } from '../../../src/ranges/range.js';
import { comesBefore } from '../../../src/types/order.js';
import { code, fn } from '../../../src/codegen/code.js';
import type { Source } from '../../../src/codegen/source.js';
import { type Binning, NO_BIN } from '../../kernels/histogram.js';
import { upperBoundIn } from '../../kernels/bisection.js';

/** How many gaps lie between some boundaries: one fewer than those, or none. */
export const gapsOf = ({ length, deviceLength }: Extent): Extent => ({
  length: Math.max(length, 1) - 1,
  deviceLength: deviceLength && code`(max(${deviceLength}, 1u) - 1u)`,
});

/** Bins that are found by searching their edges. */
export function binsBetween(edges: Range, bins: Source): Binning {
  const binOf = fn('bin_between')`(sample: ${edges.type}, bins: u32) -> u32 {
    // Below the first edge, the subtraction wraps.
    let bin = ${upperBoundIn(edges, comesBefore(edges.type))}(sample, 0u, bins + min(bins, 1u)) - 1u;
    return select(${NO_BIN}, bin, bin < bins);
  }`;
  return { setting: bins, binOf };
}
