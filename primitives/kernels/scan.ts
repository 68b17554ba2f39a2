/**
 * Reduce, then scan: fold each tile, scan those totals, and scan each tile from its carry. No workgroup waits for
 * another, it runs in place, and its results never depend on timing.
 */
import type { Call } from '../../src/call.js';
import { ceilDiv, times } from '../../src/math.js';
import { eachPiece, Piece, pieceLength } from '../../src/paging/pieces.js';
import { type Extent, type Range, sizeOf } from '../../src/ranges/range.js';
import { typedValue } from '../../src/types/element-type.js';
import type { Entry } from '../../src/wgsl/builder.js';
import { ceilDivide, code, fn } from '../../src/wgsl/code.js';
import { uint } from '../../src/wgsl/parameter.js';
import type { Part, Source } from '../../src/wgsl/source.js';
import { foldTiling, tileLength, type Tiling, workgroupsFor } from '../tuning.js';
import { workgroupScan } from '../workgroup/scan.js';
import { chunkFolder, chunkLoader, chunkOf, chunkStorer, lifted, tileIndex } from './chunks.js';
import { pieceTotals, type Reduction, tileTotals } from './reduce.js';

/**
 * What to store for each element: the fold of those before it, the fold through it, or
 * `fn(element, before, through)`. Before the first element there is only the reduction's `start`.
 */
export type ScanResult = 'exclusive' | 'inclusive' | Source;

export function scanInto(
  call: Call,
  input: Range,
  extent: Extent,
  reduction: Reduction,
  output: Range,
  result: ScanResult,
): void {
  const { type, op, lift, start } = reduction;
  const size = pieceLength(call, extent, [input, output], [op, lift, result]);
  if (size) {
    const before = pieceTotals(call, input, extent, reduction, size);
    scanInto(call, before, before, { ...reduction, lift: undefined }, before, 'exclusive');
    eachPiece(call, extent, size, (cut, piece, k) => {
      const carry = { start: code`${new Piece(before, k).load}(0u)`, seeded: k > 0 || reduction.seeded };
      scanInto(call, cut(input), piece, { ...reduction, ...carry }, cut(output), result);
    });
    return;
  }
  const tiling = foldTiling(call.runtime, type, input.prefersQuads(false) && output.prefersQuads(true));
  const tiles = ceilDiv(extent.length, tileLength(tiling));
  const carries = tiles > 1 ? tileTotals(call, input, extent, reduction, tiling) : undefined;
  if (carries) {
    const unseeded = { ...reduction, lift: undefined, start: typedValue(type), seeded: false };
    scanInto(call, carries, carries, unseeded, carries, 'inclusive');
  }
  const seeded = uint('seeded', Number(reduction.seeded));
  const args = {
    ...tiling,
    type,
    op,
    lift,
    start,
    seeded,
    result,
    input,
    output,
    carries,
    count: sizeOf(extent),
  };
  call.launch(scanKernel, args, workgroupsFor(tiling, tiles));
}

interface Args extends Tiling, Omit<Reduction, 'seeded'> {
  readonly seeded: Source;
  readonly result: ScanResult;
  readonly input: Range;
  readonly output: Range;
  /** The fold through each tile. */
  readonly carries: Range | undefined;
  readonly count: Source;
}

function scanKernel(args: Args): Entry {
  const { start, seeded, carries, count, cooperative, workgroupSize } = args;
  const body = code`
    let count = ${count};
    let tile = ${tileIndex(args)};
    let first = tile * ${tileLength(args)}u;
    if (first >= count) { return; }
    let end = min(first + ${tileLength(args)}u, count);
    var carry = ${start};
    var carried = ${seeded} != 0u;
    ${
      carries &&
      code`if (tile > 0u) {
      carry = ${append(args)}(carry, carried, ${carries.load}(tile - 1u));
      carried = true;
    }`
    }
    ${cooperative ? scanTogether(args) : scanAlone(args)}`;
  return { name: cooperative ? 'scan' : 'scan_serial', workgroupSize, body };
}

/** `fn(prefix, exists, value) -> T` */
function append({ type, op }: Args): Source {
  return fn('append')`(prefix: ${type}, exists: bool, value: ${type}) -> ${type} {
    if (exists) { return ${op}(prefix, value); }
    return value;
  }`;
}

/** `fn(chunk, valid, items, prefix, exists)`: scans a chunk from its prefix, and stores it. */
function chunkScanner(args: Args): Source {
  const { type, op, result, input, output, width } = args;
  const step = (k: number): Part => {
    const value = lifted(args, `items[${k}]`);
    const stored =
      result === 'exclusive'
        ? 'before'
        : result === 'inclusive'
          ? 'through'
          : code`${result}(items[${k}], before, through)`;
    return code`if (valid > ${k}u) {
      let before = through;
      through = ${k === 0 ? code`${append(args)}(before, exists, ${value})` : code`${op}(before, ${value})`};
      results[${k}] = ${stored};
    }`;
  };
  return fn(
    'scan_chunk',
  )`(chunk: u32, valid: u32, items: ${chunkOf(input.type, width)}, prefix: ${type}, exists: bool) {
    var results: ${chunkOf(output.type, width)};
    var through = prefix;
    ${times(width, step)}
    ${chunkStorer(output, width)}(chunk, valid, results);
  }`;
}

/** The tile's own running total is kept apart from the carry, so that floats are not each rounded to its magnitude. */
function scanAlone(args: Args): Source {
  const { type, input, width } = args;
  const scanChunk = chunkScanner(args);
  const loadChunk = chunkLoader(input, width);
  return code`
    var prefix = carry;
    var exists = carried;
    var total: ${type};
    for (var chunk = first / ${width}u; chunk < end / ${width}u; chunk++) {
      let items = ${width === 4 ? code`${input.loadQuad}(chunk)` : code`${loadChunk}(chunk, 1u)`};
      ${scanChunk}(chunk, ${width}u, items, prefix, exists);
      total = ${append(args)}(total, chunk > first / ${width}u, ${chunkFolder(input.type, args, width)}(items, ${width}u));
      prefix = ${append(args)}(carry, carried, total);
      exists = true;
    }
    ${
      width === 4 &&
      code`let rest = end % 4u;
    if (rest > 0u) { ${scanChunk}(end / 4u, rest, ${loadChunk}(end / 4u, rest), prefix, exists); }`
    }`;
}

/** Chunks are striped over the invocations and stay in registers, while their totals are scanned in workgroup memory. */
function scanTogether(args: Args): Source {
  const { type, op, input, workgroupSize, width, chunks } = args;
  const shared = workgroupScan(type, op, workgroupSize * chunks, workgroupSize);
  const eachChunk = (statements: Part): Source => code`for (var round = 0u; round < ${chunks}u; round++) {
    let chunk = round * ${workgroupSize}u + lane;
    if (chunk < chunks) {
      let valid = min(end - first - ${width}u * chunk, ${width}u);
      ${statements}
    }
  }`;
  return code`
    let chunks = ${ceilDivide('end - first', `${width}u`)};
    var items: array<${chunkOf(input.type, width)}, ${chunks}>;
    ${eachChunk(code`
      items[round] = ${chunkLoader(input, width)}(first / ${width}u + chunk, valid);
      ${shared.entry('chunk')} = ${chunkFolder(input.type, args, width)}(items[round], valid);`)}
    ${shared.scan}(lane, chunks);
    ${eachChunk(code`
      var prefix = carry;
      if (chunk > 0u) { prefix = ${append(args)}(carry, carried, ${shared.through}(chunk - 1u)); }
      ${chunkScanner(args)}(first / ${width}u + chunk, valid, items[round], prefix, carried || chunk > 0u);`)}`;
}
