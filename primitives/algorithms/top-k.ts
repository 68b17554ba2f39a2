/** The greatest few elements, without sorting the rest. */
import { Computed } from '../../iterators/computed.js';
import { checkFlag } from '../../src/core/arguments.js';
import type { Call } from '../../src/call/call.js';
import { ceilDiv } from '../../src/core/math.js';
import { type Extent, type Range, type Readable, sizeOf, type Writable } from '../../src/ranges/range.js';
import type { Scalar } from '../../src/ranges/scalar.js';
import type { ElementType, Order } from '../../src/types/element-type.js';
import { type U32, u32 } from '../../src/types/scalars.js';
import { struct } from '../../src/types/struct.js';
import { tuple } from '../../src/types/tuple.js';
import { vec2 } from '../../src/types/vectors.js';
import { code, fn } from '../../src/codegen/code.js';
import { uint } from '../../src/codegen/parameter.js';
import type { Source } from '../../src/codegen/source.js';
import { eachIndex } from '../kernels/each-index.js';
import { NO_BIN } from '../kernels/histogram.js';
import { countBins } from '../dispatch/histogram.js';
import { scanInto } from '../dispatch/scan.js';
import { Arguments } from '../arguments/arguments.js';
import { type Comparator, comparatorOf, type CompareOptions } from '../arguments/comparator.js';
import { keyWords } from '../dispatch/digits.js';
import { evaluate, shortest } from '../dispatch/lengths.js';
import { pick } from '../dispatch/pick.js';
import { recordsOf } from '../kernels/records.js';
import { reductionOf } from '../arguments/reduction.js';
import { sortedIndices, sortRecords } from './sort.js';
import { RADIX, RADIX_BITS } from '../tuning/tilings.js';

/** Taken by `topK` and `topKByKey`. */
export interface TopKOptions<T extends ElementType> extends CompareOptions<T> {
  /** Takes the least elements instead, least first. */
  smallest?: boolean;
}

const TOP_K_OPTIONS = ['compare', 'smallest'];

/**
 * Fills `output` with the greatest elements, greatest first: exactly the start of a descending `sort`. It returns how
 * many it wrote, which is the shorter of the two lengths.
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
  { compare, smallest }: TopKOptions<T>,
): Scalar<U32> {
  const descending = !checkFlag(args.call, 'smallest', smallest);
  const comparator = comparatorOf(args.call, keys.type, { compare, descending });
  args.use(comparator.before);
  const extent = args.extent([keys, values]);
  const fitting = shortest(extent, args.extent([keysOut, valuesOut]));
  return args.run((call) => {
    const count = evaluate(call, u32, sizeOf(fitting));
    const kept = { length: fitting.length, deviceLength: count };
    const { order } = keys.type.traits;
    const indices =
      comparator.natural && order
        ? firstIndices(call, keys, extent, kept, order, comparator)
        : sortedIndices(call, keys, extent, comparator);
    const { whole } = recordsOf(keys.bits(), values?.bits());
    pick(call, whole, indices, recordsOf(keysOut.bits(), valuesOut?.bits()).whole, kept);
    return count;
  });
}

/** The first `kept` of `sortedIndices`, for keys in their own order. Only those are sorted. */
function firstIndices(
  call: Call,
  keys: Range,
  extent: Extent,
  kept: Extent,
  order: Order,
  comparator: Comparator,
): Range {
  const bits = keys.bits();
  const rankOf = ranker(bits.type, order, comparator.natural === 'descending');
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
  scanInto(call, bits, extent, { ...reductionOf(call.name, Counts, {}), lift }, keep, Step);
  sortRecords(call, keptKeys, indices, kept, comparator);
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
    const counts = countBins(call, keys, extent, RADIX, { setting: soFar, binOf });
    scanInto(call, counts, counts, reductionOf(call.name, u32, {}), counts, 'inclusive');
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
