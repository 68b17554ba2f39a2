/** Stream compaction: keeping some elements, in order. */
import { atSameIndex, Computed } from '../../iterators/computed.js';
import { Zipped } from '../../iterators/zip.js';
import { type Call, zeroedScalar } from '../../src/call/call.js';
import { fitsIn } from '../../src/call/pieces.js';
import { type Extent, type Range, type Readable, sizeOf, type Writable } from '../../src/ranges/range.js';
import type { Scalar } from '../../src/ranges/scalar.js';
import { onBits } from '../../src/types/bits.js';
import type { ElementType } from '../../src/types/element-type.js';
import { bool, type U32, u32 } from '../../src/types/scalars.js';
import { tuple } from '../../src/types/tuple.js';
import { code } from '../../src/codegen/code.js';
import type { Part } from '../../src/codegen/source.js';
import { tally } from './count.js';
import { compact } from '../dispatch/compact.js';
import { moveElements } from '../dispatch/for-each.js';
import { scanInto } from '../dispatch/scan.js';
import { Arguments } from '../arguments/arguments.js';
import { type Condition, type Predicate, satisfies, type StencilOptions } from '../arguments/condition.js';
import { overflowCheck, settle } from '../dispatch/lengths.js';
import { compactionTiling } from '../tuning/tilings.js';

/**
 * Copies the elements that satisfy `predicate` to the front of `output`, in order, and counts them. If they do not
 * fit, the next read of the output or the count rejects.
 *
 * @example
 * const count = copyIf(x, positives, functor({ v: f32 }, bool)`v > 0`);
 */
export function copyIf<T extends ElementType, S extends ElementType = T>(
  input: Readable<T>,
  output: Writable<NoInfer<T>>,
  predicate: NoInfer<Predicate<S>>,
  options: StencilOptions<S> = {},
): Scalar<U32> {
  const args = new Arguments('copyIf', options, ['stencil']);
  args.output('output', output, args.input('input', input).type);
  const condition = satisfies(args, input, predicate, options);
  return args.run((call) => copyWhere(call, condition, input, output));
}

/**
 * @internal Copies the elements of `input` where the condition holds to the front of `kept`, and counts them. The
 * others go to the front of `rejected`, if there is one. It is a scan of the tests, whose output range puts each
 * element in its place. Small elements on a GPU have a kernel of their own, which coalesces those stores.
 */
export function copyWhere(
  call: Call,
  condition: Condition,
  input: Range,
  kept: Range,
  rejected?: Range,
): Scalar<U32> {
  const count = zeroedScalar(call, u32);
  const [extent, keptRoom, rejectedRoom] = settle(call, [condition.extent, kept, rejected ?? { length: 0 }]);
  // An element that is tested itself is loaded once. Any other is loaded only if it is stored.
  const testsInput = condition.tested === input;
  const { tested, test } = testsInput
    ? { tested: input.bits(), test: onBits(condition.test, input.type, 1, bool) }
    : condition;
  const elements = input.bits();
  const element = testsInput ? 'value._0' : code`${elements.load}(i)`;
  const put = (output: Range, room: Extent, position: string): Part =>
    code`if (${position} < ${sizeOf(room)}) { ${output.bits().store}(${position}, ${element}); }`;
  const checkFit = (total: Part, room: Extent, name: string, fate: string): Part =>
    overflowCheck(
      total,
      extent.length,
      room,
      (n) => `${name} is too short for the ${n} elements that were ${fate}; make it longer.`,
    );
  const finish = code`${count.cell.store}(0u, through);
    ${checkFit('through', keptRoom, rejected ? 'selected' : 'output', 'kept')}
    ${rejected && checkFit(code`${sizeOf(extent)} - through`, rejectedRoom, 'rejected', 'left over')}`;
  const passing = tally(call, { tested, test, extent });

  const isWhole = fitsIn(call, [tested, test, elements, kept, rejected, finish]);
  const tiling = isWhole ? compactionTiling(call.runtime, elements.type) : undefined;
  if (tiling) {
    const compaction = {
      elements: testsInput ? undefined : elements,
      kept: kept.bits(),
      keptRoom: sizeOf(keptRoom),
      rejected: rejected?.bits(),
      rejectedRoom: sizeOf(rejectedRoom),
      finish,
    };
    compact(call, tested, extent, passing, compaction, tiling);
    return count;
  }

  const Step = tuple(tested.type, u32, u32);
  const place = new Computed('kept', Step, extent, {
    store: code`let before = value._1;
      let through = value._2;
      if (through != before) {
        ${put(kept, keptRoom, 'before')}
      }${
        rejected &&
        code` else {
        ${put(rejected, rejectedRoom, 'i - before')}
      }`
      }
      if (i + 1u == ${sizeOf(extent)}) {
        ${finish}
      }`,
    reach: atSameIndex(elements),
  });
  scanInto(call, tested, extent, passing, place, Step);
  return count;
}

/** @internal `copyWhere` within each of `ranges`, through scratch. Elements past the count stay as they were. */
export function keepWhere(call: Call, condition: Condition, ranges: readonly Range[]): Scalar<U32> {
  const { length } = condition.extent;
  const together = (members: readonly Range[]): Range =>
    members.length === 1 ? members[0] : new Zipped(members, { length });
  const [records, spare] = [together(ranges), together(ranges.map(({ type }) => call.scratch(type, length)))];
  const count = copyWhere(call, condition, records, spare);
  moveElements(call, spare.bits(), records.bits(), { length, deviceLength: count });
  return count;
}
