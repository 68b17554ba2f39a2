/** Folds each tile of a range to one value. */
import type { Call } from '../../src/call/call.js';
import type { Entry } from '../../src/codegen/builder.js';
import { ceilDivide, code, fn } from '../../src/codegen/code.js';
import { uint } from '../../src/codegen/parameter.js';
import type { Source } from '../../src/codegen/source.js';
import { type Extent, type Range, sizeOf } from '../../src/ranges/range.js';
import { tileLength, type Tiling } from '../tuning/tilings.js';
import { workgroupCounters } from '../workgroup/counters.js';
import { workgroupScan } from '../workgroup/scan.js';
import { chunkFolder, chunkLoader, tileIndex } from './chunks.js';
import { lifted, type Reduction } from './reduction.js';
import { workgroupsOver } from './tiles.js';

export function launchReduce(
  call: Call,
  input: Range,
  extent: Extent,
  reduction: Reduction,
  output: Range,
  tiling: Tiling,
): void {
  const { type, op, lift, commutative = false, start } = reduction;
  // Whether to seed is a parameter, so that one pipeline serves every level.
  const args = {
    ...tiling,
    // A commutative fold keeps nothing for each chunk, so one pipeline serves tiles of every length.
    chunks: commutative ? 0 : tiling.chunks,
    tile: uint('tile_length', tileLength(tiling)),
    type,
    op,
    lift,
    commutative,
    start,
    seeded: uint('seeded', Number(reduction.seeded)),
    input,
    output,
    count: sizeOf(extent),
  };
  call.launch(reduceKernel, args, workgroupsOver(extent, tiling), extent.length);
}

interface Args extends Tiling, Omit<Reduction, 'seeded'> {
  readonly seeded: Source;
  readonly tile: Source;
  readonly input: Range;
  readonly output: Range;
  readonly count: Source;
}

function reduceKernel(args: Args): Entry {
  const { type, op, start, seeded, output, count, cooperative, workgroupSize, subgroups } = args;
  const finish = fn('store_total')`(tile: u32, total: ${type}) {
    var result = total;
    if (${seeded} != 0u) { result = ${op}(${start}, total); }
    ${output.store}(tile, result);
  }`;
  const body = code`
    let count = ${count};
    let tile = ${tileIndex(args)};
    let first = tile * ${args.tile};
    if (first >= count) {
      if (group == 0u && lane == 0u) { ${output.store}(0u, ${start}); }
      return;
    }
    let end = min(first + ${args.tile}, count);
    ${cooperative ? foldTogether(args, finish) : foldAlone(args, finish)}`;
  return { name: cooperative ? 'reduce' : 'reduce_serial', workgroupSize, subgroups, body };
}

function foldAlone(args: Args, finish: Source): Source {
  const { input, op, width } = args;
  const quads =
    width === 4 &&
    code`for (var quad = first / 4u; quad < end / 4u; quad++) {
      let part = ${chunkFolder(input.type, args, 4)}(${input.loadQuad}(quad), 4u);
      if (quad == first / 4u) { total = part; } else { total = ${op}(total, part); }
    }`;
  return code`
    var total: ${args.type};
    ${quads}
    for (var i = ${quads ? 'end & ~3u' : 'first'}; i < end; i++) {
      let part = ${lifted(args, code`${input.load}(i)`)};
      if (i == first) { total = part; } else { total = ${op}(total, part); }
    }
    ${finish}(tile, total);`;
}

/** Loads are striped. A commutative operator may fold an invocation's chunks at once, though they are not adjacent. */
function foldTogether(args: Args, finish: Source): Source {
  const { type, input, op, commutative, workgroupSize, width, chunks } = args;
  const shared = workgroupScan(type, op, commutative ? workgroupSize : workgroupSize * chunks, workgroupSize);
  const keep = commutative
    ? code`if (chunk == lane) { total = part; } else { total = ${op}(total, part); }`
    : code`${shared.entry('chunk')} = part;`;
  const inMemory = code`
    ${commutative && code`${shared.entry('lane')} = total;`}
    let entries = ${commutative ? `min(chunks, ${workgroupSize}u)` : 'chunks'};
    ${shared.scan}(lane, entries);
    if (lane == 0u) { ${finish}(tile, ${shared.through}(entries - 1u)); }`;
  // Which invocations share a subgroup cannot show in a sum of integers.
  const sum = code`&${workgroupCounters('sum', 1)}[0]`;
  const bySubgroups = code`
    let subtotal = subgroupAdd(u32(total));
    if (subgroupElect()) { atomicAdd(${sum}, subtotal); }
    workgroupBarrier();
    if (lane == 0u) { ${finish}(tile, ${type}(atomicLoad(${sum}))); }`;
  return code`
    let chunks = ${ceilDivide('end - first', width)};
    ${commutative && code`var total: ${type};`}
    for (var chunk = lane; chunk < chunks; chunk += ${workgroupSize}u) {
      let valid = min(end - first - ${width}u * chunk, ${width}u);
      let items = ${chunkLoader(input, width)}(first / ${width}u + chunk, valid);
      let part = ${chunkFolder(input.type, args, width)}(items, valid);
      ${keep}
    }
    ${args.subgroups ? bySubgroups : inMemory}`;
}
