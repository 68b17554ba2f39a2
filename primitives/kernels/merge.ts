/**
 * The kernels of merging. In the cooperative one, keys stay where they were loaded in workgroup memory.
 * Only their indices move, until the records do at the end.
 */
import type { Entry } from '../../src/codegen/builder.js';
import { code, fn } from '../../src/codegen/code.js';
import type { Part, Source } from '../../src/codegen/source.js';
import type { Range } from '../../src/ranges/range.js';
import { workgroupArray } from '../../src/types/element-type.js';
import { u32 } from '../../src/types/scalars.js';
import { tileLength, type Tiling } from '../tuning/tilings.js';
import { eachPosition, exchange } from '../workgroup/exchange.js';
import { pairLocator, runMerger } from './merge-path.js';
import { keyOf, type Records } from './records.js';
import { tileIndex } from './tiles.js';

/** Each `span` records of a row are a sorted run of `leftRun`, and then another. */
interface MergeArgs extends Tiling, Records {
  readonly to: Range;
  /** `fn(a: Key, b: Key) -> bool` */
  readonly before: Source;
  readonly tiles: Source;
  /** `fn(number) -> Tile` */
  readonly locateTile: Source;
  readonly leftRun: Source;
  readonly span: Source;
}

export function serialMergeKernel(args: MergeArgs): Entry {
  const { whole, to, tiles, locateTile, leftRun, span, workgroupSize } = args;
  const before = fn('record_before')`(a: ${whole.type}, b: ${whole.type}) -> bool {
    return ${args.before}(${keyOf(args, 'a')}, ${keyOf(args, 'b')});
  }`;
  const body = code`
    let number = ${tileIndex(args)};
    if (number >= ${tiles}) { return; }
    let tile = ${locateTile}(number);
    ${runMerger({ load: whole.load, before }, to.store)}(tile.first, tile.first + tile.valid, tile.row, ${leftRun}, ${span});`;
  return { name: 'merge_serial', workgroupSize, body };
}

/** `splits` holds where each tile starts in its left run. */
export function mergeKernel(args: MergeArgs & { readonly splits: Range }): Entry {
  const { whole, to, tiles, locateTile, leftRun, span, splits, workgroupSize } = args;
  const keys = workgroupArray('keys', args.keys.type, tileLength(args));
  const order = workgroupArray('order', u32, tileLength(args));
  const loadedAt = (position: string): Source => code`${sectorAligner()}(${position}, valid, from_a, a, b)`;
  const locate = (index: Part): Source => code`select(b - from_a, a, ${index} < from_a) + ${index}`;
  const word = (position: Part): Source => code`${order}[${position}]`;
  const store = (record: Part, position: string): Source =>
    code`${to.store}(first + ${position}, ${record});`;
  const storeKeys = eachPosition(args, 'valid', (position) =>
    store(code`${keys}[${word(position)}]`, position),
  );
  const moveRecords = code`var sources: array<u32, ${args.rounds}>;
    ${eachPosition(args, 'valid', (position, round) => code`sources[${round}] = ${word(position)};`)}
    ${exchange(args, 'valid', { records: whole, locate, loadedAt, source: (round) => `sources[${round}]`, word, store })}`;
  const body = code`
    if (group >= ${tiles}) { return; }
    let tile = ${locateTile}(group);
    let first = tile.first;
    let valid = tile.valid;
    let pair = ${pairLocator()}(first, tile.row, ${leftRun}, ${span});
    let a = ${splits.load}(group);
    let b = pair.middle + first - a;
    var a_end = pair.middle;
    if (first + valid < pair.end) { a_end = ${splits.load}(group + 1u); }
    // With an inconsistent comparator, neighbouring splits need not be in order.
    let from_a = clamp(a_end, a, a + valid) - a;
    ${eachPosition(
      args,
      'valid',
      (position) => code`let i = ${loadedAt(position)};
        ${keys}[i] = ${args.keys.load}(${locate('i')});`,
    )}
    workgroupBarrier();
    ${indexMerger(args, keys, order)}(lane, valid, from_a);
    workgroupBarrier();
    ${whole === args.keys ? storeKeys : moveRecords}`;
  return { name: 'merge', workgroupSize, body };
}

/** `fn(lane, valid, from_a)`: makes this invocation's part of the merge of `keys`, as indices in `order`. */
function indexMerger({ before, rounds }: MergeArgs, keys: Source, order: Source): Source {
  const load = fn('load_index')`(i: u32) -> u32 { return i; }`;
  const store = fn('store_index')`(i: u32, index: u32) { ${order}[i] = index; }`;
  const indexBefore = fn(
    'index_before',
  )`(a: u32, b: u32) -> bool { return ${before}(${keys}[a], ${keys}[b]); }`;
  return fn('merge_indices')`(lane: u32, valid: u32, from_a: u32) {
    let first = ${rounds}u * lane;
    ${runMerger({ load, before: indexBefore }, store)}(first, min(first + ${rounds}u, valid), vec2u(0u, valid), from_a, valid);
  }`;
}

/**
 * `fn(position, valid, from_a, a, b) -> u32`: which of a tile's records to load. The tile's two runs start anywhere, at
 * `a` and `b`. Each is rotated by a few places, so that every eight lanes load from the same sector.
 */
function sectorAligner(): Source {
  return fn('align_with_sectors')`(position: u32, valid: u32, from_a: u32, a: u32, b: u32) -> u32 {
    let in_a = position < from_a;
    let length = select(valid - from_a, from_a, in_a);
    let rotated = position + min(select(from_a - b, 0u - a, in_a) % 8u, length);
    return select(rotated, rotated - length, rotated >= select(valid, from_a, in_a));
  }`;
}
