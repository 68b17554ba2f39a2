/** Reductions and scans of each line of an array. Long lines are cut into chunks, whose totals form shorter lines. */
import { Computed } from '../../iterators/computed.js';
import type { Call } from '../../src/call/call.js';
import { fitsIn } from '../../src/call/pieces.js';
import { code, fn, list } from '../../src/codegen/code.js';
import { uint } from '../../src/codegen/parameter.js';
import type { Part } from '../../src/codegen/source.js';
import { ceilDiv, times } from '../../src/core/math.js';
import { type Extent, makeQuad, QUAD, type Range, type Reach, sizeOf } from '../../src/ranges/range.js';
import { pageBytesOf } from '../../src/runtime/limits.js';
import { type ElementType, widen } from '../../src/types/element-type.js';
import { tuple } from '../../src/types/tuple.js';
import { foldChunk, type LineFoldArgs, teamFoldKernel } from '../kernels/line-fold.js';
import { lineCount, type Lines } from '../kernels/lines.js';
import { lifted, type Reduction, unseeded } from '../kernels/reduction.js';
import { tilesOf } from '../kernels/tiles.js';
import { chunkLength, isWorthQuads, teamTiling } from '../tuning/line-tilings.js';
import { forEachIndex } from './each-index.js';
import { moveElements } from './for-each.js';
import { reduceInto } from './reduce.js';
import { scanInto } from './scan.js';

/** Lines, cut into chunks of `size` elements. Whatever follows the first `perLine` chunks of a line is left out. */
export interface Chunks {
  readonly lines: Lines;
  /** The elements in a packet. */
  readonly width: 1 | 4;
  readonly size: number;
  readonly perLine: number;
  /** How many there are in all. */
  readonly count: Extent;
}

/** Stores the fold of each line. */
export function reduceLines(
  call: Call,
  input: Range,
  lines: Lines,
  reduction: Reduction,
  output: Range,
): void {
  const count = { length: lineCount(lines) };
  if (count.length === 0 || lines.length === 0) {
    moveElements(
      call,
      new Computed('start', reduction.type, count, { load: reduction.start }),
      output,
      count,
    );
  } else if (count.length === 1) {
    reduceInto(call, input, { length: lines.length }, reduction, output);
  } else if (lines.inner % 4 === 0 && goesByQuads(input, reduction)) {
    const quads = { ...lines, inner: lines.inner / 4 };
    reduceLines(call, inQuads(input), quads, sideBySide(reduction, input.type), inQuads(output));
  } else if (
    reduction.commutative &&
    lines.outer === 1 &&
    isWorthQuads(lines) &&
    goesByQuads(input, reduction)
  ) {
    reduceFourRowsAtOnce(call, input, lines, reduction, output);
  } else {
    const chunks = chunksOf(call, lines, reduction, input, output, false);
    if (chunks.perLine === 1) {
      foldChunks(call, input, chunks, reduction, output);
      return;
    }
    const totals = chunkTotals(call, input, chunks, reduction);
    reduceLines(
      call,
      totals,
      { ...lines, length: chunks.perLine },
      { ...reduction, lift: undefined },
      output,
    );
  }
}

/** Four rows of any width are a whole number of quads. So this folds every fourth row together, and then what is left. */
function reduceFourRowsAtOnce(
  call: Call,
  input: Range,
  { length, inner }: Lines,
  reduction: Reduction,
  output: Range,
): void {
  const fours = Math.floor(length / 4);
  const folded = call.scratch(widen(reduction.type), 4 * inner);
  reduceLines(call, input, { outer: 1, length: fours, inner: 4 * inner }, unseeded(reduction), folded);
  const skipped = (fours - 1) * folded.length;
  const load = fn('folded_or_left')`(i: u32) -> ${reduction.type} {
    if (i < ${sizeOf(folded)}) { return ${folded.load}(i); }
    return ${lifted(reduction, code`${input.load}(${uint('skipped', skipped)} + i)`)};
  }`;
  const rest = { outer: 1, length: 4 + (length % 4), inner };
  const reach = (first: number, end: number): Reach[] => [
    [folded, first, end],
    [input, skipped + first, skipped + end],
  ];
  const rows = new Computed(
    'rows',
    reduction.type,
    { length: rest.length * inner },
    { load: code`${load}(i)`, reach },
  );
  reduceLines(call, rows, rest, { ...reduction, lift: undefined }, output);
}

/** `scanInto` for each line. */
export function scanLines(
  call: Call,
  input: Range,
  lines: Lines,
  reduction: Reduction,
  output: Range,
  kind: 'inclusive' | 'exclusive',
): void {
  if (lineCount(lines) <= 1 || lines.length === 0) {
    scanInto(call, input, { length: lineCount(lines) * lines.length }, reduction, output, kind);
  } else if (lines.inner % 4 === 0 && goesByQuads(input, reduction)) {
    const quads = { ...lines, inner: lines.inner / 4 };
    scanLines(call, inQuads(input), quads, sideBySide(reduction, input.type), inQuads(output), kind);
  } else {
    const chunks = chunksOf(call, lines, reduction, input, output, true);
    const prefixes = chunks.perLine > 1 ? chunkTotals(call, input, chunks, reduction) : undefined;
    const ofTotals = { ...unseeded(reduction), lift: undefined };
    if (prefixes)
      scanLines(call, prefixes, { ...lines, length: chunks.perLine }, ofTotals, prefixes, 'inclusive');
    foldChunks(call, input, chunks, reduction, output, { result: kind, prefixes });
  }
}

/** The fold of each chunk, in scratch, as lines of `perLine`. */
function chunkTotals(call: Call, input: Range, chunks: Chunks, reduction: Reduction): Range {
  const totals = call.scratch(widen(reduction.type), chunks.count.length);
  foldChunks(call, input, chunks, unseeded(reduction), totals);
  return totals;
}

/** The whole chunks of `size` elements, a multiple of 4, in each of some rows. */
export function wholeChunks(input: Range, lines: Lines, size: number, count: Extent): Chunks {
  const isAligned = lines.length % 4 === 0 || lines.outer === 1;
  const width = isAligned && input.prefersQuads(false) ? 4 : 1;
  return { lines, width, size, perLine: Math.floor(lines.length / size), count };
}

function chunksOf(
  call: Call,
  lines: Lines,
  reduction: Reduction,
  input: Range,
  output: Range,
  scans: boolean,
): Chunks {
  const width = lines.inner === 1 && lines.length % 4 === 0 && input.prefersQuads(false) ? 4 : 1;
  const packets = { ...lines, length: lines.length / width };
  let size = chunkLength(call.runtime, packets, reduction.type, !scans && reduction.commutative === true);
  // The chunks that one launch takes must lie within a few pages.
  if (!fitsIn(call, [input, output, reduction.op, reduction.lift])) {
    const bandBytes = Math.max(lines.inner, 4) * width * Math.max(input.type.bytes, output.type.bytes);
    size = Math.max(2, Math.min(size, Math.floor(pageBytesOf(call.runtime.limits) / bandBytes)));
  }
  const perLine = ceilDiv(packets.length, size);
  return { lines, width, size: size * width, perLine, count: { length: lineCount(lines) * perLine } };
}

/** Stores the fold of each chunk or, given `scan`, scans it. */
export function foldChunks(
  call: Call,
  input: Range,
  chunks: Chunks,
  reduction: Reduction,
  output: Range,
  scan?: Pick<LineFoldArgs, 'result' | 'prefixes'>,
): void {
  const { lines, width, size, perLine, count } = chunks;
  const { type, op, lift, start } = reduction;
  const args: LineFoldArgs = {
    type,
    op,
    lift,
    start,
    seeded: uint('seeded', Number(reduction.seeded)),
    width,
    input,
    output,
    result: scan?.result,
    prefixes: scan?.prefixes,
    lineLength: uint('line_length', Math.floor(lines.length / width)),
    inner: lines.inner === 1 ? '1u' : uint('inner', lines.inner),
    chunkLength: uint('chunk_length', size / width),
    chunksPerLine: uint('chunks_per_line', perLine),
  };
  const commutative = !scan && reduction.commutative === true;
  const elements = Math.min(size, lines.length);
  const team = teamTiling(call.runtime, ceilDiv(elements, width), lines.inner, type, commutative);
  if (team && fitsIn(call, Object.values<Part>({ ...args }))) {
    const { workgroupSize, teamSize, chunksPerGroup } = team;
    const sizes = { workgroupSize, teamSize: uint('team_size', teamSize), chunkCount: sizeOf(count) };
    const workgroups = tilesOf(count, chunksPerGroup);
    call.launch(teamFoldKernel, { ...args, ...sizes, commutative }, workgroups, count.length * elements);
    return;
  }
  const reach = (first: number, end: number): Reach[] => [
    ...spansOf(chunks, first, end).flatMap((span) =>
      (scan ? [input, output] : [input]).map((range): Reach => [range, ...span]),
    ),
    ...(scan ? [] : [[output, first, end] as const]),
    ...(scan?.prefixes ? [[scan.prefixes, first - lines.inner, end - lines.inner] as const] : []),
  ];
  forEachIndex(call, count, foldChunk(args), reach, elements);
}

/** Intervals that hold the elements of chunks `first` up to `end`. */
function spansOf({ lines, size, perLine }: Chunks, first: number, end: number): [number, number][] {
  const { length, inner } = lines;
  const positionOf = (band: number): number => (band % perLine) * size;
  const startOf = (band: number): number => (Math.floor(band / perLine) * length + positionOf(band)) * inner;
  const [top, bottom] = [Math.floor(first / inner), Math.floor((end - 1) / inner)];
  if (end - first >= inner) return [[startOf(top), startOf(bottom + 1)]];
  return [...new Set([top, bottom])].flatMap((band) => {
    const [left, right] = [Math.max(first - band * inner, 0), Math.min(end - band * inner, inner)];
    return times(Math.min(size, length - positionOf(band)), (k): [number, number] => [
      startOf(band) + k * inner + left,
      startOf(band) + k * inner + right,
    ]);
  });
}

/** Whether four columns of single words can be folded as one. */
const goesByQuads = (input: Range, { type }: Reduction): boolean =>
  input.type.bytes <= 4 && type.bytes <= 4 && input.prefersQuads(false);

const four = (type: ElementType): ElementType => tuple(type, type, type, type);

/** Each quad of a range as one tuple. */
function inQuads(range: Range): Range {
  const Quad = four(range.type);
  const load = fn('load_four')`(quad: u32) -> ${Quad} {
    let items = ${range.loadQuad}(quad);
    return ${Quad}(${list(QUAD.map((k) => `items[${k}]`))});
  }`;
  const store = code`${range.storeQuad}(i, ${makeQuad(range.type, (k) => `value._${k}`)});`;
  return new Computed(
    'quads',
    Quad,
    { length: Math.floor(range.length / 4) },
    {
      load: range.readable ? code`${load}(i)` : undefined,
      store: range.writable ? store : undefined,
      reach: (first, end) => [[range, 4 * first, 4 * end]],
    },
  );
}

/** Four of a reduction at once, on tuples of `itemType`. */
function sideBySide(reduction: Reduction, itemType: ElementType): Reduction {
  const { op, lift, start } = reduction;
  const Quad = four(reduction.type);
  const each = (member: (k: number) => Part): Part => list(QUAD.map(member));
  return {
    ...reduction,
    type: Quad,
    addsWords: false,
    start: code`${Quad}(${each(() => start)})`,
    op: fn('fold_four')`(a: ${Quad}, b: ${Quad}) -> ${Quad} {
      return ${Quad}(${each((k) => code`${op}(a._${k}, b._${k})`)});
    }`,
    lift:
      lift &&
      fn('lift_four')`(items: ${four(itemType)}) -> ${Quad} {
        return ${Quad}(${each((k) => lifted(reduction, `items._${k}`))});
      }`,
  };
}
