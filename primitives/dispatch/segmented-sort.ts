/**
 * Sorts by offsets. Each short segment is sorted where it lies, as a run. The long ones are packed together in scratch,
 * sorted by key and then by segment, and put back; if there are none, those kernels exit at once.
 */
import { Computed } from '../../iterators/computed.js';
import type { Call } from '../../src/call/call.js';
import { code, fn } from '../../src/codegen/code.js';
import { uint } from '../../src/codegen/parameter.js';
import type { Source } from '../../src/codegen/source.js';
import { plus } from '../../src/functors/arithmetic.js';
import { type Extent, type Range, sizeOf } from '../../src/ranges/range.js';
import type { ElementType } from '../../src/types/element-type.js';
import { comesBefore } from '../../src/types/order.js';
import { u32 } from '../../src/types/scalars.js';
import { tuple } from '../../src/types/tuple.js';
import { vec2 } from '../../src/types/vectors.js';
import { bisect } from '../kernels/bisection.js';
import { eachIndex } from '../kernels/each-index.js';
import { type Records, recordsOf } from '../kernels/records.js';
import { builtinReduction } from '../kernels/reduction.js';
import { beforeOnBits, type Ordering } from './digits.js';
import { RunSorter } from './run-sort.js';
import { segmentRuns } from './segment-runs.js';
import { scanInto } from './scan.js';
import { sortBetween } from './sort.js';

/** `segments` holds the first element and the end of each. */
export function sortSegments(
  call: Call,
  keys: Range,
  values: Range | undefined,
  extent: Extent,
  segments: Range,
  ordering: Ordering,
): void {
  const records = recordsOf(keys.bits(), values?.bits());
  const sorter = new RunSorter(call, records.keys, beforeOnBits(keys.type, ordering));
  if (extent.length <= sorter.longest) {
    sorter.sort(records, records.whole, segmentRuns(call, sorter, segments, extent));
    return;
  }
  const buffers = [0, 1].map(() => packedRecords(call, extent, keys.bits(), values?.bits()));
  const [{ byOwner, plain }] = buffers;
  sorter.sort(records, records.whole, segmentRuns(call, sorter, segments, extent, byOwner.keys), plain);
  sortLong(
    call,
    keys.type,
    records.whole,
    buffers,
    packLong(call, segments, extent, sorter.longest),
    ordering,
  );
}

/** The elements of the long segments, as if those lay side by side. */
interface Packing {
  readonly extent: Extent;
  /** The most long segments there can be. */
  readonly most: number;
  /** `fn(i) -> u32`: which of the long segments packed element `i` is in. */
  readonly ownerOf: Source;
  /** `fn(i, owner) -> u32`: where packed element `i` really is. */
  readonly placeOf: Source;
}

function packLong(call: Call, segments: Range, elements: Extent, short: number): Packing {
  const Pair = vec2(u32);
  const most = Math.min(segments.length, Math.floor(elements.length / (short + 1)));
  // First how many long segments there are and their total length; then, for each, where it starts when packed and in the input.
  const table = call.scratch(Pair, most + 1);
  eachIndex(call, { length: 1 }, code`${table.store}(0u, vec2u());`);
  const lift = fn('if_long')`(segment: vec2u) -> vec2u {
    let length = segment.y - segment.x;
    return select(vec2u(), vec2u(1u, length), length > ${uint('short', short)});
  }`;
  const Step = tuple(Pair, Pair, Pair);
  // Bad offsets can make segments overlap, and so be too many or too long together. Hence the limits, here and below.
  const limits = code`vec2u(${uint('most', most)}, ${sizeOf(elements)})`;
  const list = new Computed('long_segment', Step, segments, {
    store: code`let limits = ${limits};
      let before = value._1;
      if (before.x < min(value._2.x, limits.x)) { ${table.store}(1u + before.x, vec2u(before.y, value._0.x)); }
      if (i + 1u == ${sizeOf(segments)}) { ${table.store}(0u, min(value._2, limits)); }`,
  });
  scanInto(call, segments, segments, { ...builtinReduction(call.name, Pair, plus), lift }, list, Step);
  const search = fn('first_after')`(i: u32, first: u32, end: u32) -> u32 {
    ${bisect(table, 'first', 'end', (starts) => `${starts}.x <= i`)}
  }`;
  return {
    extent: { length: elements.length, deviceLength: code`${table.load}(0u).y` },
    most,
    ownerOf: fn('owner_of')`(i: u32) -> u32 { return ${search}(i, 2u, 1u + ${table.load}(0u).x) - 2u; }`,
    placeOf: fn('place_of')`(i: u32, owner: u32) -> u32 {
      let starts = ${table.load}(1u + owner);
      return min(i - starts.x + starts.y, ${sizeOf(elements)} - 1u);
    }`,
  };
}

function sortLong(
  call: Call,
  keyType: ElementType,
  whole: Range,
  [packed, spare]: readonly PackedRecords[],
  packing: Packing,
  ordering: Ordering,
): void {
  const { extent, most, ownerOf, placeOf } = packing;
  const owned = packed.byOwner.whole;

  eachIndex(
    call,
    extent,
    code`let owner = ${ownerOf}(i);
    ${owned.store}(i, ${owned.type}(owner, ${whole.load}(${placeOf}(i, owner))));`,
  );
  sortBetween(call, keyType, [packed.byKey, spare.byKey], extent, ordering);
  const bits = [0, 32 - Math.clz32(Math.max(most, 1) - 1)] as const;
  sortBetween(call, u32, [packed.byOwner, spare.byOwner], extent, {
    before: comesBefore(u32),
    natural: 'ascending',
    bits,
  });
  eachIndex(
    call,
    extent,
    code`let owned = ${owned.load}(i);
    ${whole.store}(${placeOf}(i, owned._0), owned._1);`,
  );
}

/** Scratch for records and their owners, with either the keys or the owners to sort by, or without the owners. */
interface PackedRecords {
  readonly byKey: Records;
  readonly byOwner: Records;
  readonly plain: Records;
}

function packedRecords(call: Call, { length }: Extent, keyBits: Range, valueBits?: Range): PackedRecords {
  const [owners, keys] = [call.scratch(u32, length), call.scratch(keyBits.type, length)];
  const values = valueBits && call.scratch(valueBits.type, length);
  const plain = recordsOf(keys, values);
  return {
    plain,
    byKey: recordsOf(keys, recordsOf(owners, values).whole),
    byOwner: recordsOf(owners, plain.whole),
  };
}
