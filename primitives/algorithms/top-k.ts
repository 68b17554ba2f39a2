/** The greatest few elements, without sorting the rest. */
import { atSameIndex, Computed } from '../../iterators/computed.js';
import { zeroedScalar } from '../../src/call/call.js';
import { code } from '../../src/codegen/code.js';
import { checkFlag } from '../../src/core/arguments.js';
import { ImpulseError } from '../../src/core/errors.js';
import { type Extent, type Range, type Readable, sizeOf, type Writable } from '../../src/ranges/range.js';
import type { Scalar } from '../../src/ranges/scalar.js';
import type { ElementType } from '../../src/types/element-type.js';
import { type U32, u32 } from '../../src/types/scalars.js';
import { Arguments } from '../arguments/arguments.js';
import { AXIS_OPTIONS, type AxisOptions, checkKnownLength, linesOf } from '../arguments/axis.js';
import { comparatorOf, type CompareOptions } from '../arguments/comparator.js';
import { shortest } from '../dispatch/lengths.js';
import { alongRows } from '../dispatch/rows.js';
import { lineCount, type Lines } from '../kernels/lines.js';
import { recordsOf } from '../kernels/records.js';
import { topRecords } from '../dispatch/top-k.js';

/** Taken by `topK` and `topKByKey`. */
export interface TopKOptions<T extends ElementType> extends CompareOptions<T>, AxisOptions {
  /** Takes the least elements instead, least first. */
  smallest?: boolean;
}

const TOP_K_OPTIONS = ['compare', 'smallest', ...AXIS_OPTIONS];

/**
 * Fills `output` with the greatest elements, greatest first: exactly the start of a descending `sort`. It returns how
 * many it wrote, which is the shorter of the two lengths. Given a `shape`, it does so for each line along `axis`, and
 * `output` has that shape but for its length along the axis.
 *
 * @example
 * topK(scores, take(best, 10));
 */
export function topK<T extends ElementType>(
  input: Readable<T>,
  output: Writable<NoInfer<T>>,
  options: NoInfer<TopKOptions<T>> = {},
): Scalar<U32> {
  const args = new Arguments('topK', options, TOP_K_OPTIONS);
  return checkedTopK(
    args,
    [args.input('input', input)],
    [args.output('output', output, input.type)],
    options,
  );
}

/**
 * `topK` of `keys`, with their values. Of keys that tie, the earliest are taken.
 *
 * @example
 * topKByKey(logits, counting(u32, logits.length), bestLogits, bestTokens);
 */
export function topKByKey<K extends ElementType, V extends ElementType>(
  keys: Readable<K>,
  values: Readable<V>,
  keysOut: Writable<NoInfer<K>>,
  valuesOut: Writable<NoInfer<V>>,
  options: NoInfer<TopKOptions<K>> = {},
): Scalar<U32> {
  const args = new Arguments('topKByKey', options, TOP_K_OPTIONS);
  return checkedTopK(
    args,
    [args.input('keys', keys), args.input('values', values)],
    [args.output('keysOut', keysOut, keys.type), args.output('valuesOut', valuesOut, values.type)],
    options,
  );
}

function checkedTopK<T extends ElementType>(
  args: Arguments,
  [keys, values]: readonly [Range, Range?],
  [keysOut, valuesOut]: readonly [Range, Range?],
  options: TopKOptions<T>,
): Scalar<U32> {
  const { compare, smallest } = options;
  const descending = !checkFlag(args.call, 'smallest', smallest);
  const comparator = comparatorOf(args.call, keys.type, { compare, descending });
  args.use(comparator.before);
  const extent = args.extent([keys, values]);
  const room = args.extent([keysOut, valuesOut]);
  const lines = linesOf(args.call, args.nameOf(keys), extent, options);
  const isOneLine = options.shape === undefined;
  const k = isOneLine ? Math.min(room.length, extent.length) : keptPerLine(args, lines, room, keysOut);
  const written = isOneLine ? shortest(extent, room) : room;
  return args.run((call) => {
    const count = zeroedScalar(call, u32);
    if (k === 0) return count;
    alongRows(call, extent, lines, [keys, values], [keysOut, valuesOut], (rows, columns, outputs) => {
      const { whole } = recordsOf(outputs[0].bits(), outputs[1]?.bits());
      const store = code`if (i == 0u) { ${count.cell.store}(0u, ${sizeOf(written)}); }
        if (i < ${sizeOf(written)}) { ${whole.store}(i, value); }`;
      const kept = new Computed('kept', whole.type, whole, { store, reach: atSameIndex(whole) });
      topRecords(call, columns, rows, k, comparator, kept);
    });
    return count;
  });
}

function keptPerLine(args: Arguments, lines: Lines, room: Extent, output: Range): number {
  const [name, count] = [args.nameOf(output), lineCount(lines)];
  checkKnownLength(args.call, name, room);
  const k = room.length === 0 ? 0 : room.length / count;
  if (Number.isInteger(k) && k <= lines.length) return k;
  const problem = `${name} has ${room.length} elements but the input has ${count} lines of ${lines.length} along that axis; give each line the same number, up to ${lines.length}.`;
  throw new ImpulseError('length-mismatch', args.call, problem);
}
