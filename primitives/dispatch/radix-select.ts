/** Finds the first keys in a type's own order, digit by digit. It takes any number of pages, and any share of the keys. */
import { Computed } from '../../iterators/computed.js';
import type { Call } from '../../src/call/call.js';
import { code, fn } from '../../src/codegen/code.js';
import { uint } from '../../src/codegen/parameter.js';
import type { Source } from '../../src/codegen/source.js';
import { ceilDiv } from '../../src/core/math.js';
import { plus } from '../../src/functors/arithmetic.js';
import { type Extent, type Range, sizeOf } from '../../src/ranges/range.js';
import type { ElementType, Order } from '../../src/types/element-type.js';
import { u32 } from '../../src/types/scalars.js';
import { struct } from '../../src/types/struct.js';
import { tuple } from '../../src/types/tuple.js';
import { vec2 } from '../../src/types/vectors.js';
import { eachIndex } from '../kernels/each-index.js';
import { NO_BIN } from '../kernels/histogram.js';
import { builtinReduction } from '../kernels/reduction.js';
import { RADIX, RADIX_BITS } from '../tuning/tilings.js';
import { keyWords, type Ordering } from './digits.js';
import { countBins } from './histogram.js';
import { scanInto } from './scan.js';
import { sortRecords } from './sort.js';

/** The indices of the first `kept` keys, in sorted order. Only those are sorted. */
export function firstIndices(
  call: Call,
  keys: Range,
  extent: Extent,
  kept: Extent,
  order: Order,
  ordering: Ordering,
): Range {
  const bits = keys.bits();
  const rankOf = ranker(bits.type, order, ordering.natural === 'descending');
  const cutoff = findCutoff(call, bits, extent, kept, order, rankOf);
  const [keptKeys, indices] = [call.scratch(keys.type, kept.length), call.scratch(u32, kept.length)];

  // Counts the keys that come before the cutoff, and those that tie with it.
  const Counts = vec2(u32);
  const lift = fn('against_cutoff')`(key: ${bits.type}) -> vec2u {
    let rank = ${rankOf}(key);
    let last = ${cutoff}.rank;
    return vec2u(u32(rank.y < last.y || (rank.y == last.y && rank.x < last.x)), u32(all(rank == last)));
  }`;
  const Step = tuple(bits.type, Counts, Counts);
  const keep = new Computed('kept', Step, extent, {
    store: code`if (all(value._1 == value._2)) { return; }
      let ties = ${cutoff}.ties;
      let place = value._1.x + min(value._1.y, ties);
      if (place < min(value._2.x + min(value._2.y, ties), ${sizeOf(kept)})) {
        ${keptKeys.bits().store}(place, value._0);
        ${indices.store}(place, i);
      }`,
  });
  scanInto(call, bits, extent, { ...builtinReduction(call.name, Counts, plus), lift }, keep, Step);
  sortRecords(call, keptKeys, indices, kept, ordering);
  return indices;
}

/** `fn(key) -> vec2u`: a 64-bit number, low word first, that is smaller for a key that is wanted sooner. */
function ranker(bits: ElementType, order: Order, descending: boolean): Source {
  const [low, high] = keyWords(bits, order);
  const flip = uint('flip', descending ? 2 ** Math.min(order.bits, 32) - 1 : 0);
  return fn('rank_of')`(key: ${bits}) -> vec2u {
    return vec2u(${low} ^ ${flip}, ${high === undefined ? '0u' : code`${high} ^ ${flip}`});
  }`;
}

/**
 * An expression for the `rank` of the last key that is kept, and how many `ties` for it are. From the top down, each
 * digit comes from a histogram of the keys that agree with the digits found so far, which are the `known` bits.
 */
function findCutoff(
  call: Call,
  keys: Range,
  extent: Extent,
  kept: Extent,
  order: Order,
  rankOf: Source,
): Source {
  const Cutoff = struct({ rank: vec2(u32), known: vec2(u32), ties: u32 });
  const digits = ceilDiv(order.bits, RADIX_BITS);
  const cutoffs = call.scratch(Cutoff, digits + 1);
  const atFirst = code`${Cutoff}(vec2u(), vec2u(), ${sizeOf(kept)})`;
  eachIndex(call, cutoffs, code`${cutoffs.store}(i, ${atFirst});`);

  for (let found = 0; found < digits; found++) {
    const step = uint('found', found);
    const shift = uint('shift', (digits - 1 - found) * RADIX_BITS);
    const soFar = code`${cutoffs.load}(${step})`;
    const binOf = fn('next_digit')`(key: ${keys.type}, cutoff: ${Cutoff}) -> u32 {
      let rank = ${rankOf}(key);
      let digit = (select(rank.x, rank.y, ${shift} >= 32u) >> (${shift} % 32u)) & ${RADIX - 1}u;
      return select(${NO_BIN}, digit, all((rank & cutoff.known) == cutoff.rank));
    }`;
    const counts = call.scratch(u32, RADIX);
    countBins(call, keys, extent, counts, { setting: soFar, binOf });
    scanInto(call, counts, counts, builtinReduction(call.name, u32, plus), counts, 'inclusive');
    eachIndex(
      call,
      counts,
      code`let cutoff = ${soFar};
      var before = 0u;
      if (i > 0u) { before = ${counts.load}(i - 1u); }
      if (cutoff.ties <= before || ${counts.load}(i) < cutoff.ties) { return; }
      let unit = select(vec2u(1u, 0u), vec2u(0u, 1u), ${shift} >= 32u) << vec2u(${shift} % 32u);
      let narrowed = ${Cutoff}(cutoff.rank + i * unit, cutoff.known + ${RADIX - 1}u * unit, cutoff.ties - before);
      ${cutoffs.store}(${step} + 1u, narrowed);`,
    );
  }
  return code`${cutoffs.load}(${uint('found', digits)})`;
}
