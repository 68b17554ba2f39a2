/**
 * The kernels of merging and merge sorting. In the cooperative ones, keys stay where they were loaded in workgroup memory.
 * Only their indices move, until the records do at the end.
 */
import type { Entry } from '../../src/codegen/builder.js';
import { code, fn } from '../../src/codegen/code.js';
import type { Part, Source } from '../../src/codegen/source.js';
import type { Range } from '../../src/ranges/range.js';
import { workgroupArray } from '../../src/types/element-type.js';
import { u32 } from '../../src/types/scalars.js';
import { tileLength, type Tiling } from '../tuning/tilings.js';
import { eachPosition, exchange, type Exchange } from '../workgroup/exchange.js';
import { pairLocator, runMerger } from './merge-path.js';
import { keyOf, type Records } from './records.js';
import { tileIndex } from './tiles.js';

export interface MergeArgs extends Tiling, Records {
  readonly to: Range;
  /** `fn(a: Key, b: Key) -> bool` */
  readonly before: Source;
  readonly count: Source;
}

/** Each `span` records are a sorted run of `leftRun`, and then another. */
interface PairArgs extends MergeArgs {
  readonly leftRun: Source;
  readonly span: Source;
}

export function serialMergeKernel(args: PairArgs): Entry {
  const { whole, to, count, leftRun, span, workgroupSize } = args;
  const before = fn('record_before')`(a: ${whole.type}, b: ${whole.type}) -> bool {
    return ${args.before}(${keyOf(args, 'a')}, ${keyOf(args, 'b')});
  }`;
  const body = code`
    let count = ${count};
    let first = ${tileIndex(args)} * ${tileLength(args)}u;
    if (first >= count) { return; }
    let valid = min(count - first, ${tileLength(args)}u);
    ${runMerger({ load: whole.load, before }, to.store)}(first, first + valid, count, ${leftRun}, ${span});`;
  return { name: 'merge_serial', workgroupSize, body };
}

export function tileSortKernel(args: MergeArgs): Entry {
  const { count, workgroupSize } = args;
  const tile = tileLength(args);
  const keys = workgroupArray('keys', args.keys.type, tile);
  const order = workgroupArray('order', u32, 2 * tile);
  // The two halves of `order` take turns as source and destination.
  const source: Source = { parts: () => [], emit: (out) => out.declare('var<private>', 'source', ': u32;') };
  const load = fn('load_index')`(i: u32) -> u32 { return ${order}[${source} + i]; }`;
  const store = fn('store_index')`(i: u32, index: u32) { ${order}[${tile}u - ${source} + i] = index; }`;
  const body = code`
    let count = ${count};
    let first = group * ${tile}u;
    if (first >= count) { return; }
    let valid = min(count - first, ${tile}u);
    ${eachPosition(
      args,
      'valid',
      (position) => code`${keys}[${position}] = ${args.keys.load}(first + ${position});
        ${order}[${position}] = ${position};`,
    )}
    workgroupBarrier();
    for (var width = 1u; width < valid; width *= 2u) {
      ${indexMerger(args, keys, load, store)}(lane, valid, width, 2u * width);
      ${source} = ${tile}u - ${source};
      workgroupBarrier();
    }
    ${storeTile(args, 'first', 'valid', {
      keys,
      order,
      indexAt: (position) => code`${load}(${position})`,
      locate: (position) => code`first + ${position}`,
    })}`;
  return { name: 'tile_sort', workgroupSize, body };
}

/** `splits` holds where each tile starts in its left run. */
export function mergeKernel(args: PairArgs & { readonly splits: Range }): Entry {
  const { count, leftRun, span, splits, workgroupSize } = args;
  const tile = tileLength(args);
  const keys = workgroupArray('keys', args.keys.type, tile);
  const order = workgroupArray('order', u32, tile);
  const load = fn('load_index')`(i: u32) -> u32 { return i; }`;
  const store = fn('store_index')`(i: u32, index: u32) { ${order}[i] = index; }`;
  const loadedAt = (position: string): Source => code`${sectorAligner()}(${position}, valid, from_a, a, b)`;
  const locate = (index: Part): Source => code`select(b - from_a, a, ${index} < from_a) + ${index}`;
  const body = code`
    let count = ${count};
    let first = group * ${tile}u;
    if (first >= count) { return; }
    let valid = min(count - first, ${tile}u);
    let pair = ${pairLocator()}(first, count, ${leftRun}, ${span});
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
    ${indexMerger(args, keys, load, store)}(lane, valid, from_a, valid);
    workgroupBarrier();
    ${storeTile(args, 'first', 'valid', { keys, order, indexAt: (position) => code`${order}[${position}]`, locate, loadedAt })}`;
  return { name: 'merge', workgroupSize, body };
}

/** `fn(lane, valid, width, span)`: makes this invocation's part of a merge of indices into `keys`. */
function indexMerger({ before, rounds }: MergeArgs, keys: Source, load: Source, store: Source): Source {
  const indexBefore = fn(
    'index_before',
  )`(a: u32, b: u32) -> bool { return ${before}(${keys}[a], ${keys}[b]); }`;
  return fn('merge_indices')`(lane: u32, valid: u32, width: u32, span: u32) {
    let first = ${rounds}u * lane;
    ${runMerger({ load, before: indexBefore }, store)}(first, min(first + ${rounds}u, valid), valid, width, span);
  }`;
}

/** A tile whose order has been found, in workgroup memory. */
interface OrderedTile extends Pick<Exchange, 'locate' | 'loadedAt'> {
  readonly keys: Source;
  /** A word for each position, which may be overwritten. */
  readonly order: Source;
  /** Which of the tile's records belongs at a position. */
  readonly indexAt: (position: string) => Part;
}

/** Statements that store the `valid` records of a tile, from output `first` on. */
function storeTile(args: MergeArgs, first: string, valid: string, tile: OrderedTile): Source {
  const { keys, order, indexAt, locate, loadedAt } = tile;
  const store = (record: Part, position: string): Source =>
    code`${args.to.store}(${first} + ${position}, ${record});`;
  if (args.whole === args.keys)
    return eachPosition(args, valid, (position) => store(code`${keys}[${indexAt(position)}]`, position));
  return code`
    var sources: array<u32, ${args.rounds}>;
    ${eachPosition(args, valid, (position, round) => code`sources[${round}] = ${indexAt(position)};`)}
    ${exchange(args, valid, {
      records: args.whole,
      locate,
      loadedAt,
      source: (round) => `sources[${round}]`,
      word: (position) => code`${order}[${position}]`,
      store,
    })}`;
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
