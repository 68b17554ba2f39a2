/**
 * The one algorithm behind the set operations, linear however many keys are equal. The k-th copy of a key in A is
 * matched with the k-th copy in B, if there is one. A merge lists where each element comes from, a scan finds where
 * its run of equal keys starts, and those two tell whether it is matched.
 */
import { Computed, counting, discard } from '../../iterators/computed.js';
import { Mapped } from '../../iterators/mapped.js';
import { Prefix } from '../../iterators/slice.js';
import type { Call } from '../../src/call/call.js';
import { maximum } from '../../src/functors/arithmetic.js';
import { type Extent, type Range, sizeOf } from '../../src/ranges/range.js';
import type { Scalar } from '../../src/ranges/scalar.js';
import { bool, type U32, u32 } from '../../src/types/scalars.js';
import { code, fn } from '../../src/codegen/code.js';
import { uint } from '../../src/codegen/parameter.js';
import type { Source } from '../../src/codegen/source.js';
import { moveElements } from '../dispatch/for-each.js';
import { scanInto } from '../dispatch/scan.js';
import { copyWhere } from '../dispatch/compact.js';
import { isSet } from '../dispatch/condition.js';
import { inOneBinding, shortest } from '../dispatch/lengths.js';
import { Neighbours } from '../dispatch/neighbours.js';
import { reductionOf } from '../arguments/reduction.js';
import { eitherSide, mergeInputs, sumOf } from '../dispatch/merge-inputs.js';
import type { SortedPair } from '../arguments/sorted-pair.js';

/** @internal Which elements an operation keeps. Of a matched pair, it is always the one from A. */
export interface Keeps {
  readonly matched: boolean;
  readonly onlyA: boolean;
  readonly onlyB: boolean;
}

/** @internal */
export function selectFromSets(given: SortedPair, keeps: Keeps): Scalar<U32> {
  const { args, keys, values } = given;
  return args.run((call) => {
    const [lengthA, lengthB, room] = inOneBinding(call, [
      given.lengthA,
      given.lengthB,
      shortest(keys.output, values?.output),
    ]);
    const pair = { ...given, lengthA, lengthB };
    const total = sumOf(lengthA, lengthB);
    const origins = mergedOrigins(call, pair, total);
    const kept = markKept(call, pair, origins, total, keeps);
    const space = shortest(room, { length: total.length });
    const chosen = new Prefix(call.scratch(u32, space.length), space);
    const count = copyWhere(call, isSet(kept, total), origins, chosen);
    const filled = shortest(space, { length: space.length, deviceLength: count });
    for (const { a, b, output } of values ? [keys, values] : [keys]) {
      moveElements(call, elementsAt(pair, chosen, a.bits(), b.bits()), output.bits(), filled);
    }
    return count;
  });
}

/** An origin is a position in A or, from this number on, in B. */
const firstOfB = ({ lengthA }: SortedPair): Source => uint('first_of_b', lengthA.length);

function elementsAt(pair: SortedPair, origins: Range, a: Range, b: Range): Range {
  return new Mapped(origins, a.type, { read: eitherSide(a, b, firstOfB(pair)) });
}

function mergedOrigins(call: Call, pair: SortedPair, total: Extent): Range {
  const { keys, lengthA, lengthB } = pair;
  const origins = call.scratch(u32, total.length);
  const [a, b] = [counting(u32, lengthA.length), counting(u32, lengthB.length, { start: lengthA.length })];
  const unstored = { ...keys, output: discard(keys.a.type, total.length) };
  mergeInputs(call, { ...pair, keys: unstored, values: { a, b, output: origins } }, total);
  return origins;
}

function markKept(call: Call, pair: SortedPair, origins: Range, total: Extent, keeps: Keeps): Range {
  const heads = new Neighbours(
    elementsAt(pair, origins, pair.keys.a, pair.keys.b),
    bool,
    pair.before,
    'true',
  );
  const read = fn('position_if_head')`(is_head: bool, i: u32) -> u32 { return select(0u, i, is_head); }`;
  const kept = call.scratch(bool, total.length);
  const store = code`${kept.store}(i, ${isKept(pair, origins, keeps)}(i, value));`;
  scanInto(
    call,
    new Mapped(heads, u32, { read, indexed: true }),
    total,
    reductionOf(call.name, u32, { op: maximum }),
    new Computed('verdict', u32, total, { store }),
    'inclusive',
  );
  return kept;
}

/** `fn(position, run_start) -> bool`. In the merge, a run holds all of A's copies of a key and then all of B's. */
function isKept(pair: SortedPair, origins: Range, keeps: Keeps): Source {
  const { keys, lengthB, before } = pair;
  // As parameters, so that the four operations share their pipelines.
  const flag = (name: string, value: boolean): Source => code`${uint(name, Number(value))} != 0u`;
  return fn('is_kept')`(position: u32, run_start: u32) -> bool {
    let first_of_b = ${firstOfB(pair)};
    let origin = ${origins.load}(position);
    let rank = position - run_start;
    if (origin < first_of_b) {
      let partner = position - origin + rank;
      let matched = partner < ${sizeOf(lengthB)} && !${before}(${keys.a.load}(origin), ${keys.b.load}(partner));
      return select(${flag('keeps_only_a', keeps.onlyA)}, ${flag('keeps_matched', keeps.matched)}, matched);
    }
    let end_in_a = position - (origin - first_of_b);
    let copies_in_a = end_in_a - min(${origins.load}(run_start), end_in_a);
    return ${flag('keeps_only_b', keeps.onlyB)} && rank >= 2u * copies_in_a;
  }`;
}
