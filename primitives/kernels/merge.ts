/** The kernels of merging and merge sorting. `before` is an `fn(a: Key, b: Key) -> bool`. */
import type { Range } from '../../src/ranges/range.js';
import { workgroupArray } from '../../src/types/element-type.js';
import { u32 } from '../../src/types/scalars.js';
import type { Entry } from '../../src/codegen/builder.js';
import { code, fn } from '../../src/codegen/code.js';
import type { Part, Source } from '../../src/codegen/source.js';
import { keyOf, type Records } from './records.js';
import { tileLength, type Tiling } from '../tuning/tilings.js';
import { tileIndex } from './chunks.js';
import { locatePair, runMerger } from './merge-path.js';
import { eachPosition, reorder, type Reordering } from './reorder.js';

export interface MergeArgs extends Tiling, Records {
  readonly to: Range;
  readonly before: Source;
  readonly count: Source;
}

interface PairArgs extends MergeArgs {
  readonly leftRun: Source;
  readonly span: Source;
}

function locateTile(args: MergeArgs): Source {
  return code`
    let count = ${args.count};
    let first = (${tileIndex(args)}) * ${tileLength(args)}u;
    if (first >= count) { return; }
    let valid = min(count - first, ${tileLength(args)}u);`;
}

export function serialMergeKernel(args: PairArgs): Entry {
  const { whole, to, leftRun, span, workgroupSize } = args;
  const before = fn('record_before')`(a: ${whole.type}, b: ${whole.type}) -> bool {
    return ${args.before}(${keyOf(args, 'a')}, ${keyOf(args, 'b')});
  }`;
  const body = code`${locateTile(args)}
    ${runMerger({ load: whole.load, before }, to.store)}(first, first + valid, count, ${leftRun}, ${span});`;
  return { name: 'merge_serial', workgroupSize, body };
}

/** Keys stay where they were loaded in workgroup memory. Only their indices move, until the records do at the end. */
function sharedKeys(args: MergeArgs): { keys: Source; before: Source; ownOutputs: string } {
  const keys = workgroupArray('keys', args.keys.type, tileLength(args));
  return {
    keys,
    before: fn('index_before')`(a: u32, b: u32) -> bool { return ${args.before}(${keys}[a], ${keys}[b]); }`,
    ownOutputs: `${args.chunks}u * lane, min(${args.chunks}u * (lane + 1u), valid), valid`,
  };
}

/** Statements that store the tile, where `index` says which of its records comes at each `position`. They overwrite `order`. */
function storeTile(
  args: MergeArgs,
  keys: Source,
  order: Source,
  index: Part,
  origin: Pick<Reordering, 'locate' | 'loaded'>,
): Source {
  const put = (record: Part): Source => code`${args.to.store}(first + position, ${record});`;
  if (args.whole === args.keys) return eachPosition(args, put(code`${keys}[${index}]`));
  const word = (position: Part): Source => code`${order}[${position}]`;
  return code`
    var sources: array<u32, ${args.chunks}>;
    ${eachPosition(args, code`sources[k] = ${index};`)}
    ${reorder(args, { ...origin, records: args.whole, source: 'sources[k]', word, put })}`;
}

export function tileSortKernel(args: MergeArgs): Entry {
  const { workgroupSize } = args;
  const tile = tileLength(args);
  const { keys, before, ownOutputs } = sharedKeys(args);
  const order = workgroupArray('order', u32, 2 * tile);
  // The two halves of `order` take turns as source and destination.
  const source: Source = { parts: () => [], emit: (out) => out.declare('var<private>', 'source', ': u32;') };
  const load = fn('load_index')`(i: u32) -> u32 { return ${order}[${source} + i]; }`;
  const store = fn('store_index')`(i: u32, index: u32) { ${order}[${tile}u - ${source} + i] = index; }`;
  const body = code`${locateTile(args)}
    ${eachPosition(
      args,
      code`${keys}[position] = ${args.keys.load}(first + position);
      ${order}[position] = position;`,
    )}
    workgroupBarrier();
    for (var width = 1u; width < valid; width *= 2u) {
      ${runMerger({ load, before }, store)}(${ownOutputs}, width, 2u * width);
      ${source} = ${tile}u - ${source};
      workgroupBarrier();
    }
    ${storeTile(args, keys, order, code`${load}(position)`, { locate: (position) => code`first + ${position}` })}`;
  return { name: 'tile_sort', workgroupSize, body };
}

/**
 * `fn(position, valid, from_a, a, b) -> u32`: which of a tile's records to load. The tile's two runs start anywhere, at
 * `a` and `b`. Each is rotated by a few places, so that every eight lanes load from the same sector.
 */
function inStepWithSectors(): Source {
  return fn('in_step')`(position: u32, valid: u32, from_a: u32, a: u32, b: u32) -> u32 {
    let in_a = position < from_a;
    let length = select(valid - from_a, from_a, in_a);
    let turned = position + min(select(from_a - b, 0u - a, in_a) % 8u, length);
    return select(turned, turned - length, turned >= select(valid, from_a, in_a));
  }`;
}

export function mergeKernel(args: PairArgs & { readonly splits: Range }): Entry {
  const { leftRun, span, splits, workgroupSize } = args;
  const { keys, before, ownOutputs } = sharedKeys(args);
  const order = workgroupArray('order', u32, tileLength(args));
  const load = fn('load_index')`(i: u32) -> u32 { return i; }`;
  const store = fn('store_index')`(i: u32, index: u32) { ${order}[i] = index; }`;
  const loaded = code`${inStepWithSectors()}(position, valid, from_a, a, b)`;
  const sourceOf = (index: Part): Source => code`select(b - from_a, a, ${index} < from_a) + ${index}`;
  const body = code`${locateTile(args)}
    let position = first;
    let width = ${leftRun};
    let span = ${span};
    ${locatePair()}
    let a = ${splits.load}(group);
    let b = middle + first - a;
    var a_end = middle;
    if (first + valid < limit) { a_end = ${splits.load}(group + 1u); }
    // With an inconsistent comparator, neighbouring splits need not be in order.
    let from_a = clamp(a_end, a, a + valid) - a;
    ${eachPosition(
      args,
      code`let i = ${loaded};
      ${keys}[i] = ${args.keys.load}(${sourceOf('i')});`,
    )}
    workgroupBarrier();
    ${runMerger({ load, before }, store)}(${ownOutputs}, from_a, valid);
    workgroupBarrier();
    ${storeTile(args, keys, order, code`${order}[position]`, { locate: sourceOf, loaded })}`;
  return { name: 'merge', workgroupSize, body };
}
