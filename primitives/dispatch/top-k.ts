/** Finds the first few records of each row's order without sorting the rest. */
import { Computed } from '../../iterators/computed.js';
import { Mapped } from '../../iterators/mapped.js';
import { Reindexed } from '../../iterators/reindexed.js';
import type { Call } from '../../src/call/call.js';
import { code, fn } from '../../src/codegen/code.js';
import { uint } from '../../src/codegen/parameter.js';
import type { Source } from '../../src/codegen/source.js';
import { floorPowerOfTwo } from '../../src/core/math.js';
import { reorder } from '../../src/ranges/footprint.js';
import { type Extent, type Range, sizeOf } from '../../src/ranges/range.js';
import { typedValue } from '../../src/types/element-type.js';
import { comesBefore } from '../../src/types/order.js';
import { u32 } from '../../src/types/scalars.js';
import { recordsOf } from '../kernels/records.js';
import { filtersChunks, SHORTEST_SELECTED } from '../tuning/tilings.js';
import { beforeOnBits, keyWords, type Ordering } from './digits.js';
import { gatherInto } from './gather.js';
import { foldChunks, wholeChunks } from './line-fold.js';
import { firstIndices } from './radix-select.js';
import type { Columns } from './rows.js';
import { elementsOf, type Rows, RunSorter } from './run-sort.js';
import { argsortRows, hasDigits, onlyPositions, positionsIn, sortRows } from './sort.js';

/**
 * Stores the first `k` records of each sorted row in `to`, as bits. A row whose length lives on the device may have fewer,
 * and then stores only those.
 */
export function topRecords(
  call: Call,
  [keys, values]: Columns,
  rows: Rows,
  k: number,
  ordering: Ordering,
  to: Range,
): void {
  const from = recordsOf(keys.bits(), values?.bits());
  const sorter = new RunSorter(call, from.keys, beforeOnBits(keys.type, ordering));
  const isBound = sorter.canBind(from, to, rows);
  const isShort = rows.length <= sorter.longest;
  if (isBound && filtersChunks(call.runtime, rows, k, isShort)) {
    const { columns, rows: fewer } = bestChunks(call, [keys, values], rows, k, ordering);
    topRecords(call, columns, fewer, k, ordering, to);
  } else if (isBound && isShort) {
    sorter.sort(from, to, sorter.tilesOf(rows, k));
  } else if (isBound && 4 * k <= sorter.longest) {
    const kept = sorter.keptOf(rows, k);
    const room = (range: Range): Range => call.scratch(range.type, elementsOf(kept).length);
    const winners = [room(keys), values && room(values)] as const;
    sorter.sort(from, recordsOf(winners[0].bits(), winners[1]?.bits()).whole, sorter.tilesOf(rows, k));
    topRecords(call, winners, kept, k, ordering, to);
  } else {
    const kept = { ...atMost(rows, k), count: rows.count };
    gatherInto(call, from.whole, leadingIndices(call, keys, rows, kept, ordering), to, elementsOf(kept));
  }
}

const atMost = ({ deviceLength }: Extent, length: number): Extent => ({
  length,
  deviceLength: deviceLength && code`min(${deviceLength}, ${uint('most', length)})`,
});

/** Where the first `kept` keys of each sorted row are, for when those are a good part of it. */
function leadingIndices(call: Call, keys: Range, rows: Rows, kept: Rows, ordering: Ordering): Range {
  const { order } = keys.type.traits;
  if (
    order &&
    hasDigits(keys.type, ordering) &&
    rows.count === 1 &&
    (rows.length >= SHORTEST_SELECTED || call.isLarge)
  )
    return firstIndices(call, keys, rows, kept, order, ordering);
  const positions = call.scratch(u32, elementsOf(rows).length);
  argsortRows(call, keys, positions, rows, ordering);
  if (rows.count === 1) return positions;
  const [k, length] = [uint('kept', kept.length), uint('row_length', rows.length)];
  const load = code`i / ${k} * ${length} + ${positions.load}(i / ${k} * ${length} + i % ${k})`;
  return new Computed('leading', u32, elementsOf(kept), { load });
}

/**
 * A view of the chunks of each row that can hold its first `k` records, in their order in the row. Those are the `k`
 * chunks whose best keys come first, and any part of a chunk that is left at the end.
 */
function bestChunks(
  call: Call,
  [keys, values]: Columns,
  rows: Rows,
  k: number,
  ordering: Ordering,
): { columns: Columns; rows: Rows } {
  // This makes the best keys about as many as the records in the chunks that are chosen.
  const size = floorPowerOfTwo(Math.sqrt((2 * rows.length) / k));
  const bits = uint('chunk_bits', Math.log2(size));
  const wholeIn = (length: Source): Source => code`(${length} >> ${bits})`;
  const chunks: Rows = {
    count: rows.count,
    length: Math.floor(rows.length / size),
    deviceLength: rows.deviceLength && wholeIn(rows.deviceLength),
  };
  const [ranks, byRank] = inWordOrder(keys, ordering);
  const best = bestKeys(call, ranks, rows, size, elementsOf(chunks), byRank);

  const chosen = { ...atMost(chunks, k), count: rows.count };
  const numbers = call.scratch(u32, rows.count * k);
  topRecords(call, [best, positionsIn(chunks)], chunks, k, byRank, onlyPositions(best.bits(), numbers));
  sortRows(call, numbers, undefined, chosen, ascendingWords());

  const rest = code`(${sizeOf(rows)} & ((1u << ${bits}) - 1u))`;
  const candidates: Rows = {
    count: rows.count,
    length: k * size + (rows.deviceLength ? size - 1 : rows.length % size),
    deviceLength: chosen.deviceLength && code`((${chosen.deviceLength} << ${bits}) + ${rest})`,
  };
  const perRow = uint('candidates', candidates.length);
  const locate = fn('locate_candidate')`(i: u32) -> u32 {
    let row = ${rows.count === 1 ? '0u' : code`i / ${perRow}`};
    let position = i - row * ${perRow};
    let choice = position >> ${bits};
    var chunk = ${wholeIn(sizeOf(rows))};
    if (choice < ${sizeOf(chosen)}) { chunk = ${numbers.load}(row * ${sizeOf(chosen)} + choice); }
    return row * ${sizeOf(rows)} + ((chunk - choice) << ${bits}) + position;
  }`;
  const among = (range: Range): Range =>
    new Reindexed(range, elementsOf(candidates), {
      name: 'candidate',
      index: code`${locate}(i)`,
      footprint: reorder,
    });
  return { columns: [among(keys), values && among(values)], rows: candidates };
}

const ascendingWords = (): Ordering => ({ before: comesBefore(u32), natural: 'ascending' });

/** Keys that sort alike, and their order. Where they can be, they are ascending words, which take one instruction to compare. */
function inWordOrder(keys: Range, ordering: Ordering): [Range, Ordering] {
  const { order } = keys.type.traits;
  if (!ordering.natural || !order || order.bits > 32) return [keys, ordering];
  const bits = keys.bits();
  const flip = uint('flip', ordering.natural === 'descending' ? -1 : 0);
  const read = fn(
    'rank_of',
  )`(key: ${bits.type}) -> u32 { return ${keyWords(bits.type, order)[0]} ^ ${flip}; }`;
  return [new Mapped(bits, u32, { read }), ascendingWords()];
}

/** Scratch with a key that comes first in each of `count` whole chunks. */
function bestKeys(
  call: Call,
  keys: Range,
  rows: Rows,
  size: number,
  count: Extent,
  ordering: Ordering,
): Range {
  const bits = keys.bits();
  const { type } = bits;
  const op = fn('earlier_key')`(a: ${type}, b: ${type}) -> ${type} {
    var earlier = a;
    if (${beforeOnBits(keys.type, ordering)}(b, a)) { earlier = b; }
    return earlier;
  }`;
  const best = call.scratch(keys.type, count.length);
  const chunks = wholeChunks(bits, { outer: rows.count, length: rows.length, inner: 1 }, size, count);
  // Which of two equal keys is kept makes no difference, so the order of the operands does not.
  foldChunks(
    call,
    bits,
    chunks,
    { type, op, commutative: true, start: typedValue(type), seeded: false },
    best.bits(),
  );
  return best;
}
