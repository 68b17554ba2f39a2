/**
 * Reduces or scans the lines of an array, a chunk at a time. A band is one chunk of each of the `inner` lines that lie
 * side by side, and neighbouring invocations take neighbouring lines of it. Lengths and positions count packets.
 */
import type { Entry } from '../../src/codegen/builder.js';
import { ceilDivide, code, declare, fn } from '../../src/codegen/code.js';
import type { Part, Source } from '../../src/codegen/source.js';
import type { Range } from '../../src/ranges/range.js';
import { teamScan } from '../workgroup/team-scan.js';
import { packetLoader, packetReducer } from './packets.js';
import type { ReductionOp } from './reduction.js';
import { packetScanner, type ScanResult } from './scan.js';
import { appender, prefixOf, seedOf } from './tile-prefix.js';

export interface LineFoldArgs extends ReductionOp {
  readonly lift: Source | undefined;
  readonly start: Source;
  readonly seeded: Source;
  readonly width: 1 | 4;
  readonly input: Range;
  readonly output: Range;
  /** What a scan stores for each element. Without it, the fold of each chunk is stored. */
  readonly result: ScanResult | undefined;
  /** For a scan of lines that have several chunks: the inclusive prefix of each chunk. */
  readonly prefixes: Range | undefined;
  readonly lineLength: Source;
  readonly inner: Part;
  readonly chunkLength: Source;
  readonly chunksPerLine: Source;
}

interface TeamArgs extends LineFoldArgs {
  readonly workgroupSize: number;
  /** Whether a team's members may take every `teamSize`-th packet, and so load side by side. */
  readonly commutative: boolean;
  readonly teamSize: Source;
  readonly chunkCount: Source;
}

/** Statements with which one invocation takes the whole of chunk `i`. */
export function foldChunk(args: LineFoldArgs): Source {
  const { inner, result } = args;
  return code`let chunk = ${chunkLocator(args)}(i);
    ${
      result
        ? code`${runScanner(args)}(chunk.first, chunk.length, ${carryLoader(args)}(i, chunk));`
        : code`${totalStorer(args)}(i, ${runReducer(args)}(chunk.first, chunk.length, ${inner}));`
    }`;
}

/** A team of invocations takes each chunk. The members of a team are `inner` lanes apart. */
export function teamFoldKernel(args: TeamArgs): Entry {
  const { type, op, inner, teamSize, chunkCount, commutative, result, workgroupSize } = args;
  const team = teamScan(type, op, workgroupSize, inner);
  const share = commutative
    ? code`let members = min(chunk.length, ${teamSize});
      let first = chunk.first + member * ${inner};
      let count = ${ceilDivide('chunk.length - member', teamSize)};
      let step = ${teamSize} * ${inner};`
    : code`let each = ${ceilDivide('chunk.length', teamSize)};
      let members = ${ceilDivide('chunk.length', 'each')};
      let first = chunk.first + member * each * ${inner};
      let count = min(chunk.length - member * each, each);
      let step = ${inner};`;
  const finish = result
    ? code`if (has_work) {
        var carry = ${carryLoader(args)}(i, chunk);
        if (member > 0u) { carry = ${appender(args)}(carry, ${team.through}(leader, member - 1u)); }
        ${runScanner(args)}(first, count, carry);
      }`
    : code`if (has_work & (member == 0u)) { ${totalStorer(args)}(i, ${team.through}(leader, members - 1u)); }`;
  const body = code`
    let band_lanes = ${teamSize} * ${inner};
    let bands = ${workgroupSize}u / band_lanes;
    let i = (group * bands + lane / band_lanes) * ${inner} + lane % ${inner};
    let member = lane / ${inner} % ${teamSize};
    let leader = lane - member * ${inner};
    let chunk = ${chunkLocator(args)}(i);
    ${share}
    let has_work = (lane < bands * band_lanes) & (i < ${chunkCount}) & (member < members);
    if (has_work) { ${team.entry('lane')} = ${runReducer(args)}(first, count, step); }
    ${team.scan}(lane, member, select(0u, members, has_work));
    ${finish}`;
  return { name: result ? 'scan_lines' : 'reduce_lines', workgroupSize, body };
}

const chunkStruct = (): Source => declare('struct', 'Chunk')` {
  first: u32,
  length: u32,
  starts_line: bool,
}`;

/** `fn(i) -> Chunk` */
function chunkLocator({ lineLength, inner, chunkLength, chunksPerLine }: LineFoldArgs): Source {
  return fn('locate_chunk')`(i: u32) -> ${chunkStruct()} {
    let band = i / ${inner};
    let block = band / ${chunksPerLine};
    let position = (band - block * ${chunksPerLine}) * ${chunkLength};
    let first = (block * ${lineLength} + position) * ${inner} + i % ${inner};
    return ${chunkStruct()}(first, min(${lineLength} - position, ${chunkLength}), position == 0u);
  }`;
}

/** `fn(first, count, step) -> T`, for at least one packet. */
function runReducer(args: LineFoldArgs): Source {
  const { type, op, input, width } = args;
  return fn('reduce_run')`(first: u32, count: u32, step: u32) -> ${type} {
    var total: ${type};
    for (var k = 0u; k < count; k++) {
      let items = ${packetLoader(input, width)}(first + k * step, ${width}u);
      let part = ${packetReducer(input.type, args, width)}(items, ${width}u);
      if (k == 0u) { total = part; } else { total = ${op}(total, part); }
    }
    return total;
  }`;
}

/** `fn(i, total)` */
function totalStorer(args: LineFoldArgs): Source {
  return fn('store_total')`(i: u32, total: ${args.type}) {
    ${args.output.store}(i, ${appender(args)}(${seedOf(args)}, total).value);
  }`;
}

/** `fn(i, chunk) -> Prefix` */
function carryLoader(args: LineFoldArgs): Source {
  const { prefixes, inner } = args;
  return fn('load_carry')`(i: u32, chunk: ${chunkStruct()}) -> ${prefixOf(args)} {
    var carry = ${seedOf(args)};
    ${prefixes && code`if (!chunk.starts_line) { carry = ${appender(args)}(carry, ${prefixes.load}(i - ${inner})); }`}
    return carry;
  }`;
}

/** `fn(first, count, carry: Prefix)`. The running total is kept apart from the carry, so that floats are not each rounded to its magnitude. */
function runScanner(args: LineFoldArgs): Source {
  const { input, inner, width, result = 'inclusive' } = args;
  return fn('scan_run')`(first: u32, count: u32, carry: ${prefixOf(args)}) {
    var prefix = carry;
    var total: ${prefixOf(args)};
    for (var k = 0u; k < count; k++) {
      let packet = first + k * ${inner};
      let items = ${packetLoader(input, width)}(packet, ${width}u);
      ${packetScanner({ ...args, result })}(packet, ${width}u, items, prefix);
      total = ${appender(args)}(total, ${packetReducer(input.type, args, width)}(items, ${width}u));
      prefix = ${appender(args)}(carry, total.value);
    }
  }`;
}
