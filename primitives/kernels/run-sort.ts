/** Sorts many short runs of records in one dispatch: short inputs, rows, segments, and the tiles of a merge sort. */
import type { Entry } from '../../src/codegen/builder.js';
import { code, declare, fn } from '../../src/codegen/code.js';
import type { Part, Source } from '../../src/codegen/source.js';
import { QUAD, type Range } from '../../src/ranges/range.js';
import type { Tiling } from '../tuning/tilings.js';
import { eachPosition, exchange } from '../workgroup/exchange.js';
import { teamSort } from '../workgroup/sort.js';
import { keyOf, type Records } from './records.js';

/** The `length` records from `first` on, of which the first `kept` in order are stored from `destination` on. */
export const runStruct = (): Source => declare('struct', 'Run')` {
  first: u32,
  length: u32,
  destination: u32,
  kept: u32,
}`;

/** The runs of one workgroup: `count` of them, numbered from `first`, each for a team of `team_size` invocations. */
export const batchStruct = (): Source => declare('struct', 'Batch')` {
  first: u32,
  count: u32,
  team_size: u32,
}`;

export interface RunSortArgs extends Tiling, Records {
  readonly to: Range;
  /** `fn(a: Key, b: Key) -> bool` */
  readonly before: Source;
  /** `fn(group) -> Batch` */
  readonly locateBatch: Source;
  /** `fn(number) -> Run` */
  readonly locateRun: Source;
}

export function runSortKernel(args: RunSortArgs): Entry {
  const { keys, whole, to, locateBatch, locateRun, rounds, workgroupSize } = args;
  const shared = teamSort(keys.type, args.before, args);
  const team = { rounds, workgroupSize: 'batch.team_size', lane: 'member' };
  const source = (position: Part): Source => shared.source(code`base + ${position}`);
  const store = (record: Part, position: string): Source =>
    code`if (${position} < run.kept) { ${to.store}(run.destination + ${position}, ${record}); }`;
  const storeKeys = eachPosition(team, 'run.length', (position) =>
    store(shared.key(code`base + ${source(position)}`), position),
  );
  const moveRecords = code`var sources: array<u32, ${rounds}>;
    ${eachPosition(team, 'run.length', (position, round) => code`sources[${round}] = ${source(position)};`)}
    ${exchange(team, 'run.length', {
      records: whole,
      locate: (position) => code`run.first + ${position}`,
      source: (round) => `sources[${round}]`,
      word: source,
      store,
    })}`;
  const body = code`
    let batch = ${locateBatch}(group);
    if (batch.count == 0u) { return; }
    let team = lane / batch.team_size;
    let member = lane - team * batch.team_size;
    let base = (lane - member) * ${rounds}u;
    var run: ${runStruct()};
    if (team < batch.count) { run = ${locateRun}(batch.first + team); }
    ${eachPosition(team, 'run.length', (position) => code`${shared.key(`base + ${position}`)} = ${keys.load}(run.first + ${position});`)}
    ${shared.sort}(lane, batch.team_size, run.length);
    ${whole === keys ? storeKeys : moveRecords}`;
  return { name: 'sort_runs', workgroupSize, body };
}

interface SerialRunSortArgs extends RunSortArgs {
  /** Room for the records, which go back and forth between the two and end in `sorted`. That may be `to` itself. */
  readonly sorted: Range;
  readonly spare: Range;
}

/** One invocation sorts a run in fours, and then merges four sorted parts at a time, which halves the loads and stores. */
export function serialRunSortKernel(args: SerialRunSortArgs): Entry {
  const { to, sorted, spare, locateBatch, locateRun, workgroupSize } = args;
  const keep = code`for (var k = 0u; k < run.kept; k++) { ${to.store}(run.destination + k, ${sorted.load}(run.first + k)); }`;
  const body = code`
    let batch = ${locateBatch}(group);
    if (lane >= batch.count) { return; }
    let run = ${locateRun}(batch.first + lane);
    let end = run.first + run.length;
    let merges = firstLeadingBit(max(run.length, 2u) - 1u) / 2u;
    var in_spare = merges % 2u == 1u;
    ${fourSorter(args)}(run.first, end, in_spare);
    for (var width = 4u; width < run.length; width *= 4u) {
      if (in_spare) {
        ${fourWayMerger(args, spare, sorted)}(run.first, end, width);
      } else {
        ${fourWayMerger(args, sorted, spare)}(run.first, end, width);
      }
      in_spare = !in_spare;
    }
    ${to !== sorted && keep}`;
  return { name: 'sort_runs_serial', workgroupSize, body };
}

const comesFirst = (args: RunSortArgs, a: string, b: string): Source =>
  code`${args.before}(${keyOf(args, a)}, ${keyOf(args, b)})`;

/** `fn(first, end, to_spare)`: sorts each four records. Only neighbours are swapped, which keeps the sort stable. */
function fourSorter(args: SerialRunSortArgs): Source {
  const { whole, sorted, spare } = args;
  const order = (k: number): Source => code`{
    let swaps = (i + ${k + 1}u < end) & ${comesFirst(args, `record${k + 1}`, `record${k}`)};
    let earlier = record${k};
    if (swaps) { record${k} = record${k + 1}; record${k + 1} = earlier; }
  }`;
  const storeIn = (range: Range): Part =>
    QUAD.map((k) => code`if (i + ${k}u < end) { ${range.store}(i + ${k}u, record${k}); }`);
  return fn('sort_fours')`(first: u32, end: u32, to_spare: bool) {
    for (var i = first; i < end; i += 4u) {
      ${QUAD.map((k) => code`var record${k} = ${whole.load}(min(i + ${k}u, end - 1u));`)}
      ${[0, 2, 1, 0, 2, 1].map(order)}
      if (to_spare) {
        ${storeIn(spare)}
      } else {
        ${storeIn(sorted)}
      }
    }
  }`;
}

/** `fn(first, end, width)`: merges each four sorted parts of `width` records. */
function fourWayMerger(args: RunSortArgs, from: Range, to: Range): Source {
  const winnerOf = (name: string, k: number): Source => code`
    let takes${k + 1} = (next[${k + 1}] < ends[${k + 1}]) & ((next[${k}] >= ends[${k}]) | ${comesFirst(args, `head${k + 1}`, `head${k}`)});
    var ${name} = head${k};
    if (takes${k + 1}) { ${name} = head${k + 1}; }`;
  return fn('merge_fours')`(first: u32, end: u32, width: u32) {
    for (var start = first; start < end; start += 4u * width) {
      var next = start + vec4u(0u, 1u, 2u, 3u) * width;
      let ends = min(next + width, vec4u(end));
      ${QUAD.map((k) => code`var head${k} = ${from.load}(min(next[${k}], ends.w - 1u));`)}
      for (var place = start; place < ends.w; place++) {
        ${winnerOf('left', 0)}
        ${winnerOf('right', 2)}
        let has_left = takes1 | (next.x < ends.x);
        let takes_right = (takes3 | (next.z < ends.z)) & (!has_left | ${comesFirst(args, 'right', 'left')});
        if (takes_right) { left = right; }
        ${to.store}(place, left);
        let part = select(u32(takes1), 2u + u32(takes3), takes_right);
        next += vec4u(vec4u(part) == vec4u(0u, 1u, 2u, 3u));
        let following = select(select(next.x, next.y, takes1), select(next.z, next.w, takes3), takes_right);
        let head = ${from.load}(min(following, ends.w - 1u));
        ${QUAD.map((k) => `if (part == ${k}u) { head${k} = head; }`)}
      }
    }
  }`;
}
