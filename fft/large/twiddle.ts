/** The twiddle and the transposition between two phases, as a view of the slab. */
import { Mapped } from '../../iterators/mapped.js';
import { Reindexed } from '../../iterators/reindexed.js';
import { packedStrides } from '../../primitives/streaming/strided-copy.js';
import { ceilDiv } from '../../src/core/math.js';
import { reorder } from '../../src/ranges/footprint.js';
import type { Range } from '../../src/ranges/range.js';
import { code, fn } from '../../src/codegen/code.js';
import type { Arithmetic } from '../math/arithmetic.js';
import { complexArray } from '../math/host-dft.js';
import { rootOfUnity } from '../math/roots.js';
import type { BlockCoordinates } from './coordinates.js';
import { swapped } from './phases.js';

/** Any root is a coarse one times a fine one, so that the table stays far smaller than a slab. */
const fineCount = (period: number): number => 2 ** Math.ceil(Math.log2(period) / 2);

export const rootCount = (period: number): number => fineCount(period) + ceilDiv(period, fineCount(period));

/**
 * The table: each fine root minus 1, which keeps its error small, and then the coarse roots. `sign` is the exponent's
 * sign.
 */
export function rootsOf(period: number, sign: number): Float64Array {
  const fine = fineCount(period);
  return complexArray(rootCount(period), (k) => {
    const [re, im] = rootOfUnity(-sign * (k < fine ? k : (k - fine) * fine), period);
    return [k < fine ? re - 1 : re, im];
  });
}

/** `slab` holds `axis` and the next in the opposite order. Each element is twiddled on its way in or out. */
export function twiddled(
  slab: Range,
  at: BlockCoordinates,
  { axis, period }: { readonly axis: number; readonly period: number },
  roots: Range,
  math: Arithmetic,
): Range {
  const fine = fineCount(period);
  const turn = fn('twiddle')`(z: ${math.complex}, i: u32) -> ${math.complex} {
    let power = ${at.along(axis)} * ${at.along(axis + 1)};
    let coarse = ${roots.load}(${fine}u + power / ${fine}u);
    let root = ${math.add('coarse', math.multiply('coarse', code`${roots.load}(power % ${fine}u)`))};
    return ${math.multiply('z', 'root')};
  }`;
  const strides = swapped(packedStrides(swapped(at.shape, axis)), axis);
  const transposed = new Reindexed(slab, slab, {
    name: 'transposed',
    index: at.index(strides, (each) => at.within(each)),
    footprint: (base) => reorder(base, 'transposed'),
  });
  return new Mapped(transposed, math.complex, { read: turn, write: turn, indexed: true });
}
