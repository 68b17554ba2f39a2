/** Stream compaction: keeping some elements, in order. */
import { atSameIndex, Computed } from '../../iterators/computed.js';
import { Zipped } from '../../iterators/zip.js';
import { type Call, zeroedScalar } from '../../src/call/call.js';
import { fitsIn } from '../../src/call/pieces.js';
import { code, fn } from '../../src/codegen/code.js';
import type { Part } from '../../src/codegen/source.js';
import { type Extent, type Range, sizeOf } from '../../src/ranges/range.js';
import type { Scalar } from '../../src/ranges/scalar.js';
import { onBits } from '../../src/types/bits.js';
import { bool, type U32, u32 } from '../../src/types/scalars.js';
import { tuple } from '../../src/types/tuple.js';
import { compactKernel } from '../kernels/compact.js';
import { workgroupsOver } from '../kernels/tiles.js';
import { compactionTiling } from '../tuning/tilings.js';
import { type Condition, countOfPassing } from './condition.js';
import { moveElements } from './for-each.js';
import { inOneBinding, overflowCheck } from './lengths.js';
import { carryIntoTiles, scanInto } from './scan.js';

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
  const [extent, keptRoom, rejectedRoom] = inOneBinding(call, [
    condition.extent,
    kept,
    rejected ?? { length: 0 },
  ]);
  // An element that is tested itself is loaded once. Any other is loaded only if it is stored.
  const testsInput = condition.tested === input;
  const { tested, test } = testsInput
    ? { tested: input.bits(), test: onBits(condition.test, input.type, 1, bool) }
    : condition;
  const elements = input.bits();
  const checkFit = (total: Part, room: Extent, name: string, fate: string): Part =>
    overflowCheck(
      total,
      extent.length,
      room,
      (n) => `${name} is too short for the ${n} elements that were ${fate}; make it longer.`,
    );
  const finish = fn('finish')`(kept: u32) {
    ${count.cell.store}(0u, kept);
    ${checkFit('kept', keptRoom, rejected ? 'selected' : 'output', 'kept')}
    ${rejected && checkFit(code`${sizeOf(extent)} - kept`, rejectedRoom, 'rejected', 'left over')}
  }`;
  const passing = countOfPassing(call, { tested, test, extent });

  const isWhole = fitsIn(call, [tested, test, elements, kept, rejected, finish]);
  const tiling = isWhole ? compactionTiling(call.runtime, elements.type) : undefined;
  if (tiling) {
    const args = {
      ...carryIntoTiles(call, tested, extent, passing, tiling, [kept, rejected]),
      elements: testsInput ? undefined : elements,
      kept: kept.bits(),
      keptRoom: sizeOf(keptRoom),
      rejected: rejected?.bits(),
      rejectedRoom: sizeOf(rejectedRoom),
      finish,
    };
    call.launch(compactKernel, args, workgroupsOver(extent, tiling), extent.length);
    return count;
  }

  const element = testsInput ? 'value._0' : code`${elements.load}(i)`;
  const put = (output: Range, room: Extent, position: string): Part =>
    code`if (${position} < ${sizeOf(room)}) { ${output.bits().store}(${position}, ${element}); }`;
  const reject = rejected && code` else {\n${put(rejected, rejectedRoom, 'i - before')}\n}`;
  const Step = tuple(tested.type, u32, u32);
  const place = new Computed('kept', Step, extent, {
    store: code`let before = value._1;
      let through = value._2;
      if (through != before) {
        ${put(kept, keptRoom, 'before')}
      }${reject}
      if (i + 1u == ${sizeOf(extent)}) { ${finish}(through); }`,
    reach: atSameIndex(elements),
  });
  scanInto(call, tested, extent, passing, place, Step);
  return count;
}

/** @internal `copyWhere` within each of `ranges`, through scratch. Elements past the count stay as they were. */
export function keepWhere(call: Call, condition: Condition, ranges: readonly Range[]): Scalar<U32> {
  const { length } = condition.extent;
  const zipped = (members: readonly Range[]): Range =>
    members.length === 1 ? members[0] : new Zipped(members, { length });
  const [records, spare] = [zipped(ranges), zipped(ranges.map(({ type }) => call.scratch(type, length)))];
  const count = copyWhere(call, condition, records, spare);
  moveElements(call, spare.bits(), records.bits(), { length, deviceLength: count });
  return count;
}
