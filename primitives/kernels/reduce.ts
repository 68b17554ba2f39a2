/** Reduces each tile of a range to one value. */
import type { Entry } from '../../src/codegen/builder.js';
import { ceilDivide, code, fn } from '../../src/codegen/code.js';
import type { Source } from '../../src/codegen/source.js';
import type { Range } from '../../src/ranges/range.js';
import type { Tiling } from '../tuning/tilings.js';
import { workgroupCounters } from '../workgroup/counters.js';
import { workgroupScan } from '../workgroup/scan.js';
import { packetLoader, packetReducer } from './packets.js';
import { lifted, type Reduction } from './reduction.js';
import { tileIndex } from './tiles.js';

interface ReduceArgs extends Tiling, Omit<Reduction, 'seeded'> {
  readonly seeded: Source;
  readonly tileLength: Source;
  readonly input: Range;
  readonly output: Range;
  readonly count: Source;
}

export function reduceKernel(args: ReduceArgs): Entry {
  const { type, op, start, seeded, output, count, tileLength, cooperative, workgroupSize, subgroups } = args;
  const storeTotal = fn('store_total')`(tile: u32, total: ${type}) {
    var result = total;
    if (${seeded} != 0u) { result = ${op}(${start}, total); }
    ${output.store}(tile, result);
  }`;
  const reduceAndStore = cooperative
    ? code`let total = ${tileReducer(args)}(lane, first, end);
      if (lane == 0u) { ${storeTotal}(tile, total); }`
    : code`${storeTotal}(tile, ${chunkReducer(args)}(first, end));`;
  const body = code`
    let count = ${count};
    let tile = ${tileIndex(args)};
    let first = tile * ${tileLength};
    if (first >= count) {
      if (group == 0u && lane == 0u) { ${output.store}(0u, ${start}); }
      return;
    }
    let end = min(first + ${tileLength}, count);
    ${reduceAndStore}`;
  return { name: cooperative ? 'reduce' : 'reduce_serial', workgroupSize, subgroups, body };
}

/** `fn(first, end) -> T`, for at least one element. */
function chunkReducer(args: ReduceArgs): Source {
  const { type, input, op, width } = args;
  const quads =
    width === 4 &&
    code`for (var quad = first / 4u; quad < end / 4u; quad++) {
      let part = ${packetReducer(input.type, args, 4)}(${input.loadQuad}(quad), 4u);
      if (quad == first / 4u) { total = part; } else { total = ${op}(total, part); }
    }`;
  return fn('reduce_chunk')`(first: u32, end: u32) -> ${type} {
    var total: ${type};
    ${quads}
    for (var i = ${quads ? 'end & ~3u' : 'first'}; i < end; i++) {
      let part = ${lifted(args, code`${input.load}(i)`)};
      if (i == first) { total = part; } else { total = ${op}(total, part); }
    }
    return total;
  }`;
}

/**
 * `fn(lane, first, end) -> T`, for at least one element. All invocations call it, and lane 0 gets the result. Neighbouring
 * invocations load neighbouring packets, so only a commutative operator lets each combine its own before they meet.
 */
function tileReducer(args: ReduceArgs): Source {
  const { type, input, op, commutative, subgroups, workgroupSize, width, rounds } = args;
  const shared = workgroupScan(type, op, commutative ? workgroupSize : workgroupSize * rounds, workgroupSize);
  const keepPart = commutative
    ? code`if (packet == lane) { total = part; } else { total = ${op}(total, part); }`
    : code`${shared.entry('packet')} = part;`;
  const combineInMemory = code`
    ${commutative && code`${shared.entry('lane')} = total;`}
    let entries = ${commutative ? `min(packets, ${workgroupSize}u)` : 'packets'};
    ${shared.scan}(lane, entries);
    if (lane == 0u) { total = ${shared.through}(entries - 1u); }`;
  // Only sums of integers go by subgroups, so it cannot show which invocations share one.
  const sum = code`&${workgroupCounters('sum', 1)}[0]`;
  const combineBySubgroups = code`
    let subtotal = subgroupAdd(u32(total));
    if (subgroupElect()) { atomicAdd(${sum}, subtotal); }
    workgroupBarrier();
    if (lane == 0u) { total = ${type}(atomicLoad(${sum})); }`;
  return fn('reduce_tile')`(lane: u32, first: u32, end: u32) -> ${type} {
    let packets = ${ceilDivide('end - first', width)};
    var total: ${type};
    for (var packet = lane; packet < packets; packet += ${workgroupSize}u) {
      let valid = min(end - first - ${width}u * packet, ${width}u);
      let items = ${packetLoader(input, width)}(first / ${width}u + packet, valid);
      let part = ${packetReducer(input.type, args, width)}(items, valid);
      ${keepPart}
    }
    ${subgroups ? combineBySubgroups : combineInMemory}
    return total;
  }`;
}
