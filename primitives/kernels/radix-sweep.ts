/**
 * A radix sort that reads the keys once to count all their digits, and then moves them once for each digit (Adinets and
 * Merrill, "Onesweep", 2022). A tile finds its places by looking back over the counts that earlier tiles publish. Where it
 * finds none after a few tries, it counts that tile itself, so nothing depends on another workgroup making progress.
 */
import type { Entry } from '../../src/codegen/builder.js';
import { code, fn } from '../../src/codegen/code.js';
import type { Part, Source } from '../../src/codegen/source.js';
import { times } from '../../src/core/math.js';
import type { Range } from '../../src/ranges/range.js';
import { workgroupArray } from '../../src/types/element-type.js';
import { u32 } from '../../src/types/scalars.js';
import { vec4 } from '../../src/types/vectors.js';
import { RADIX, RADIX_BITS, tileLength } from '../tuning/tilings.js';
import { workgroupCounters } from '../workgroup/counters.js';
import { workgroupHistogram } from '../workgroup/histogram.js';
import { MAX_POLLS } from './look-back.js';
import { eachDigit, type RadixTile, radixTile, type RadixTileArgs } from './radix-tile.js';

/**
 * The kernels share one zeroed table. It holds the number of keys, a bit for each digit in which they differ, the tiles
 * taken in each pass, the total of each value of each digit, and then the state of each value in each tile.
 */
const TABLE = { count: 0, differing: 1, taken: 8, totals: 16 };

const statesStart = (digits: number): number => TABLE.totals + digits * RADIX;

export const tableWords = (digits: number, tiles: number): number => statesStart(digits) + tiles * RADIX;

/** A state is a count, a bit that says whether it includes all earlier tiles, and one that alternates from pass to pass. */
export const MAX_SWEPT = 2 ** 30 - 1;
const INCLUSIVE = '0x40000000u';

interface SweepArgs {
  readonly keys: Range;
  /** `fn(key, field: vec2u) -> u32` */
  readonly readDigit: Source;
  readonly table: Range;
  /** A key's digits are its bytes. */
  readonly digits: number;
  /** A `vec2u` of the bits that count, low word first. */
  readonly wanted: Source;
}

/** `fn(digit) -> vec2u` */
const fieldOf = ({ wanted }: SweepArgs): Source => fn('field_of')`(digit: u32) -> vec2u {
  let shift = ${RADIX_BITS}u * digit;
  return vec2u(shift, (select(${wanted}.x, ${wanted}.y, shift >= 32u) >> (shift % 32u)) & ${RADIX - 1}u);
}`;

/** A `u32` expression: how many passes move the records. */
export const passesMade = (table: Range): Source => code`countOneBits(${table.load}(${TABLE.differing}u))`;

interface CountArgs extends SweepArgs {
  readonly workgroupSize: number;
  readonly copies: number;
  readonly stripLength: Source;
  readonly count: Source;
}

export function countDigitsKernel(args: CountArgs): Entry {
  const { keys, readDigit, table, digits, workgroupSize, stripLength } = args;
  const counts = workgroupHistogram(digits * RADIX, args.copies);
  const countKey = fn('count_key')`(lane: u32, key: ${keys.type}) {
    ${times(
      digits,
      (digit) => code`let field${digit} = ${fieldOf(args)}(${digit}u);
      if (field${digit}.y != 0u) { ${counts.add}(lane, ${digit * RADIX}u + ${readDigit}(key, field${digit}), 1u); }`,
    )}
  }`;
  const body = code`
    let count = ${args.count};
    if (group == 0u && lane == 0u) { ${table.store}(${TABLE.count}u, count); }
    let first = group * ${stripLength};
    if (first >= count) { return; }
    let end = min(first + ${stripLength}, count);
    for (var i = first + lane; i < end; i += ${workgroupSize}u) { ${countKey}(lane, ${keys.load}(i)); }
    workgroupBarrier();
    // Keys differ in a digit if any has another value of it than the very first.
    let reference = ${keys.load}(0u);
    for (var bin = lane; bin < ${digits * RADIX}u; bin += ${workgroupSize}u) {
      let total = ${counts.total}(bin);
      let digit = bin / ${RADIX}u;
      if (total > 0u) {
        let earlier = ${table.atomic?.('atomicAdd', `${TABLE.totals}u + bin`, 'total')};
        if ((earlier == 0u) & (bin % ${RADIX}u != ${readDigit}(reference, ${fieldOf(args)}(digit)))) {
          _ = ${table.atomic?.('atomicOr', `${TABLE.differing}u`, '1u << digit')};
        }
      }
    }`;
  return { name: 'radix_count_digits', workgroupSize, body };
}

interface PassArgs extends SweepArgs, RadixTileArgs {
  /** The pass takes the digit of this rank among those in which keys differ, and does nothing if there is none. */
  readonly pass: Source;
}

export function sweepKernel(args: PassArgs): Entry {
  const { table, pass, digits, workgroupSize, subgroups } = args;
  const tile = radixTile(args);
  const size = `${tileLength(args)}u`;
  const stateOf = (index: Part, digit: Part): Source =>
    code`${statesStart(digits)}u + ${index} * ${RADIX}u + ${digit}`;
  // Every pass overwrites all the states, so this bit tells its own from those of the pass before.
  const fresh = code`((~${pass}) << 31u)`;
  const publish = (digit: string, count: Part): Source =>
    code`${table.store}(${stateOf('tile', digit)}, ${fresh} | ${count});`;

  // The tile's number, how many keys it has, and the pass's digit. Taking tiles in order makes it likely that earlier ones are under way.
  const job = code`${workgroupArray('job', vec4(u32), 1)}[0]`;
  const takeTile = fn('take_tile')`(lane: u32) -> vec4u {
    if (lane == 0u) {
      var differing = ${table.load}(${TABLE.differing}u);
      for (var k = 0u; k < ${pass}; k++) { differing &= differing - 1u; }
      if (differing != 0u) {
        let count = ${table.load}(${TABLE.count}u);
        let tile = ${table.atomic?.('atomicAdd', code`${TABLE.taken}u + ${pass}`, '1u')};
        ${job} = vec4u(tile, min(count - min(tile * ${size}, count), ${size}), countTrailingZeros(differing), 0u);
      }
    }
    return workgroupUniformLoad(&${job});
  }`;
  const body = code`
    let job = ${takeTile}(lane);
    let tile = job.x;
    let valid = job.y;
    if (valid == 0u) { return; }
    let first = tile * ${size};
    let field = ${fieldOf(args)}(job.z);
    ${tile.setUp}
    ${tile.addSmaller((digit) => code`${table.load}(${TABLE.totals}u + job.z * ${RADIX}u + ${digit})`)}
    ${tile.move({
      counted: eachDigit(args, (digit) => publish(digit, tile.countOf(digit))),
      place: code`${lookBack(args, tile, { stateOf, fresh, publish })}(lane, tile, field);`,
    })}`;
  return { name: 'radix_sweep', workgroupSize, subgroups, body };
}

/** How the tiles' states are reached. `publish` needs `tile` in scope. */
interface States {
  readonly stateOf: (tile: Part, digit: Part) => Source;
  readonly fresh: Source;
  readonly publish: (digit: string, count: Part) => Source;
}

/** `fn(lane, tile, field)`: adds to each digit's place its count in all earlier tiles. All invocations call it together. */
function lookBack(
  args: PassArgs,
  { places, countOf }: RadixTile,
  { stateOf, fresh, publish }: States,
): Source {
  const { keys, readDigit, table, workgroupSize } = args;
  // For each digit, how many tiles are still to be added, and the count in those that have been.
  const [pending, earlier] = ['tiles_pending', 'earlier_keys'].map((name) =>
    workgroupArray(name, u32, RADIX),
  );
  const recounted = workgroupCounters('recounted', RADIX);
  const stalled = code`&${workgroupCounters('stalled', 1)}[0]`;
  const left = code`${workgroupArray('tiles_left', u32, 1)}[0]`;
  const walk = fn('walk_back')`(digit: u32) {
    var left = ${pending}[digit];
    var sum = ${earlier}[digit];
    var polls = 0u;
    while (left > 0u && polls < ${MAX_POLLS}u) {
      let state = ${table.load}(${stateOf('(left - 1u)', 'digit')}) ^ ${fresh};
      polls++;
      if (state < 0x80000000u) {
        sum += state & ${MAX_SWEPT}u;
        left = select(left - 1u, 0u, state >= ${INCLUSIVE});
        polls = 0u;
      }
    }
    ${pending}[digit] = left;
    ${earlier}[digit] = sum;
    if (left > 0u) { atomicMax(${stalled}, left); }
  }`;
  return fn('look_back')`(lane: u32, tile: u32, field: vec2u) {
    ${eachDigit(args, (digit) => code`${pending}[${digit}] = tile;`)}
    loop {
      ${eachDigit(args, (digit) => code`${walk}(${digit});`)}
      workgroupBarrier();
      if (lane == 0u) { ${left} = atomicExchange(${stalled}, 0u); }
      let left = workgroupUniformLoad(&${left});
      if (left == 0u) { break; }
      for (var position = lane; position < ${tileLength(args)}u; position += ${workgroupSize}u) {
        atomicAdd(&${recounted}[${readDigit}(${keys.load}((left - 1u) * ${tileLength(args)}u + position), field)], 1u);
      }
      workgroupBarrier();
      ${eachDigit(
        args,
        (digit) => code`let count = atomicExchange(&${recounted}[${digit}], 0u);
          if (${pending}[${digit}] == left) {
            ${earlier}[${digit}] += count;
            ${pending}[${digit}]--;
          }`,
      )}
    }
    ${eachDigit(
      args,
      (digit) => code`${publish(digit, code`${INCLUSIVE} | (${earlier}[${digit}] + ${countOf(digit)})`)}
        ${places}[${digit}] += ${earlier}[${digit}];`,
    )}
  }`;
}
