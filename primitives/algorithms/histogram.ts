import type { CallOptions } from '../../src/api/context.js';
import { ImpulseError } from '../../src/core/errors.js';
import { commonExtent } from '../../src/ranges/extent.js';
import { type Readable, sizeOf, type Writable } from '../../src/ranges/range.js';
import type { Operand } from '../../src/ranges/scalar.js';
import type { ElementType } from '../../src/types/element-type.js';
import { type U32, u32 } from '../../src/types/scalars.js';
import { binsBetween, gapsOf } from '../dispatch/bins/between.js';
import { evenBins } from '../arguments/even-bins.js';
import { moveElements } from '../dispatch/for-each.js';
import { countBins } from '../dispatch/histogram.js';
import { Arguments, OVERWRITES } from '../arguments/arguments.js';

/** Bins of equal width over `[lower, upper)`. */
export interface EvenBins<T extends ElementType> extends CallOptions {
  lower: Operand<T>;
  /** For integers it may be past the type's highest value, as 256 is for bytes. */
  upper: Operand<T>;
  edges?: never;
}

/** Bin `b` is `[edges[b], edges[b + 1])`, in sorting order, so the samples may have any type. */
export interface BinEdges<T extends ElementType> extends CallOptions {
  /** Ascending, and one more than there are bins. */
  edges: Readable<T>;
  lower?: never;
  upper?: never;
}

/**
 * Sets each element of `counts` to the number of samples in its bin. Samples in no bin, as a NaN or the top edge itself
 * is, are not counted. Integers are binned exactly, and floats by NumPy's edges.
 *
 * @example
 * histogram(levels, counts, { lower: 0, upper: 1 });
 * histogram(ages, counts, { edges: gpu.vector(u32, [0, 18, 65, 120]) });
 */
export function histogram<T extends ElementType>(
  input: Readable<T>,
  counts: Writable<U32>,
  options: NoInfer<EvenBins<T> | BinEdges<T>>,
): void {
  const args = new Arguments('histogram', options, ['lower', 'upper', 'edges']);
  const { type } = args.input('input', input);
  args.output('counts', counts, u32);
  const given = (['lower', 'upper', 'edges'] as const)
    .filter((name) => options[name] !== undefined)
    .join(', ');
  if (given !== 'lower, upper' && given !== 'edges') {
    const problem = `the bins are given as { ${given} }; pass either { lower, upper } or { edges }.`;
    throw new ImpulseError('invalid-argument', args.call, problem);
  }
  const edges = options.edges && args.input('edges', options.edges, type);
  const bins = edges
    ? commonExtent(args.call, [
        ['counts', counts],
        ['the range of gaps between edges', gapsOf(edges)],
      ])
    : counts;
  const binning = edges ? () => binsBetween(edges, sizeOf(bins)) : evenBins(args, type, options, bins);
  args.run((call) => {
    const isDirect = counts.addressable && !bins.deviceLength && counts.contiguous() !== undefined;
    const totals = isDirect ? counts : call.scratch(u32, bins.length);
    countBins(call, input, input, totals, binning(call));
    if (!isDirect) moveElements(call, totals, counts, bins);
  }, OVERWRITES);
}
