/** Folding each run of equal neighbouring keys on its own. Nothing is sorted. */
import { atSameIndex, Computed } from '../../iterators/computed.js';
import { Zipped } from '../../iterators/zip.js';
import { type Call, zeroedScalar } from '../../src/call/call.js';
import { type Extent, type Range, type Readable, sizeOf, type Writable } from '../../src/ranges/range.js';
import type { Scalar } from '../../src/ranges/scalar.js';
import type { ElementType } from '../../src/types/element-type.js';
import { type U32, u32 } from '../../src/types/scalars.js';
import { tuple } from '../../src/types/tuple.js';
import { code } from '../../src/codegen/code.js';
import type { Reduction } from '../kernels/reduction.js';
import { scanInto } from '../dispatch/scan.js';
import { Arguments, OVERWRITES_IN_PLACE } from '../arguments/arguments.js';
import { equalityOf, type EqualityOptions } from '../arguments/equality.js';
import { REDUCTION_OPTIONS, reductionArgument, type FoldOptions } from '../arguments/reduction.js';
import { overflowCheck, inOneBinding, shortest } from '../dispatch/lengths.js';
import { runHeads } from '../dispatch/neighbours.js';
import { headedOf, perRun, scanRuns } from '../dispatch/run-scan.js';
import { safeFrom } from '../dispatch/snapshot.js';

/** `equal` tells whether a key continues the run of the one before it. `init` is folded into every run. */
export interface ByKeyOptions<K extends ElementType, V extends ElementType>
  extends EqualityOptions<K>, FoldOptions<V> {}

/** An `inclusiveScan` of `values` that starts again with each run of keys. The output may be either input. */
export function inclusiveScanByKey<K extends ElementType, V extends ElementType>(
  keys: Readable<K>,
  values: Readable<V>,
  output: Writable<NoInfer<V>>,
  options: NoInfer<ByKeyOptions<K, V>> = {},
): void {
  scanByKey('inclusive', keys, values, output, options);
}

/**
 * An `exclusiveScan` of `values` that starts again with each run of keys. The output may be either input.
 *
 * @example
 * exclusiveScanByKey(rows, constant(u32, 1, rows.length), positionsInRow);
 */
export function exclusiveScanByKey<K extends ElementType, V extends ElementType>(
  keys: Readable<K>,
  values: Readable<V>,
  output: Writable<NoInfer<V>>,
  options: NoInfer<ByKeyOptions<K, V>> = {},
): void {
  scanByKey('exclusive', keys, values, output, options);
}

/**
 * Writes the first key of each run and the fold of its values, and counts the runs. If they do not fit, the next read
 * of an output or the count rejects.
 *
 * @example
 * sort(words);
 * const distinct = reduceByKey(words, constant(u32, 1, words.length), vocabulary, counts);
 */
export function reduceByKey<K extends ElementType, V extends ElementType>(
  keys: Readable<K>,
  values: Readable<V>,
  keysOut: Writable<NoInfer<K>>,
  valuesOut: Writable<NoInfer<V>>,
  options: NoInfer<ByKeyOptions<K, V>> = {},
): Scalar<U32> {
  const { args, heads, reduction } = checkRuns('reduceByKey', keys, values, options);
  args.output('keysOut', keysOut, keys.type);
  args.output('valuesOut', valuesOut, values.type);
  const extent = args.extent([keys, values]);
  return args.run((call) => reduceRuns(call, heads, [keys, values], extent, reduction, [keysOut, valuesOut]));
}

function checkRuns<K extends ElementType, V extends ElementType>(
  name: string,
  keys: Range,
  values: Range,
  options: ByKeyOptions<K, V>,
): { args: Arguments; heads: Range; reduction: Reduction } {
  const args = new Arguments(name, options, [...REDUCTION_OPTIONS, 'equal']);
  const heads = runHeads(args.input('keys', keys), equalityOf(args, options, keys.type));
  return { args, heads, reduction: reductionArgument(args, options, args.input('values', values).type) };
}

function scanByKey<K extends ElementType, V extends ElementType>(
  kind: 'inclusive' | 'exclusive',
  keys: Range,
  values: Range,
  output: Range,
  options: ByKeyOptions<K, V>,
): void {
  const { args, heads, reduction } = checkRuns(`${kind}ScanByKey`, keys, values, options);
  const extent = args.extent([keys, values], args.output('output', output, values.type));
  args.run((call) => {
    scanRuns(call, safeFrom(call, heads, output, extent), values, extent, reduction, output, kind);
  }, OVERWRITES_IN_PLACE);
}

/** @internal A scan whose output range, at each head, stores that run's key and the total of the run before. */
export function reduceRuns(
  call: Call,
  heads: Range,
  [keys, values]: readonly [Range, Range],
  inputExtent: Extent,
  reduction: Reduction,
  [keysOut, valuesOut]: readonly [Range, Range],
): Scalar<U32> {
  const count = zeroedScalar(call, u32);
  const [extent, room] = inOneBinding(call, [inputExtent, shortest(keysOut, valuesOut)]);
  const runs = perRun(reduction);
  const Step = tuple(headedOf(values.type), runs.type, runs.type);
  const tooMany = (n: number): string => `an output is too short for the ${n} runs; make it longer.`;
  const keyBits = keys.bits();
  const place = new Computed('run', Step, extent, {
    store: code`let before = value._1;
      let through = value._2;
      let run = through._0 - 1u;
      let room = ${sizeOf(room)};
      if (value._0._0) {
        if (run < room) { ${keysOut.bits().store}(run, ${keyBits.load}(i)); }
        if (run > 0u && run <= room) { ${valuesOut.store}(run - 1u, before._1); }
      }
      if (i + 1u == ${sizeOf(extent)}) {
        if (run < room) { ${valuesOut.store}(run, through._1); }
        ${count.cell.store}(0u, through._0);
        ${overflowCheck('through._0', extent.length, room, tooMany)}
      }`,
    reach: atSameIndex(keyBits),
  });
  scanInto(call, new Zipped([heads, values], extent), extent, runs, place, Step);
  return count;
}
