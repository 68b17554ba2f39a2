/** Scans each tile of a range from what is carried into it. */
import type { Entry } from '../../src/codegen/builder.js';
import { code, fn } from '../../src/codegen/code.js';
import type { Part, Source } from '../../src/codegen/source.js';
import { times } from '../../src/core/math.js';
import type { Range } from '../../src/ranges/range.js';
import { tileLength } from '../tuning/tilings.js';
import { packetLoader, packetOf, packetReducer, packetStorer } from './packets.js';
import { lifted, type ReductionOp } from './reduction.js';
import { appender, carryLoader, prefixOf, type TileArgs, tileSteps } from './tile-prefix.js';
import { tileIndex } from './tiles.js';

/**
 * What to store for each element: the fold of those before it, the fold through it, or
 * `fn(element, before, through)`. Before the first element there is only the reduction's `start`.
 */
export type ScanResult = 'exclusive' | 'inclusive' | Source;

interface ScanArgs extends TileArgs {
  readonly result: ScanResult;
  readonly output: Range;
}

interface SerialScanArgs extends ScanArgs {
  /**
   * Where chunks run strictly in order, as on the host, element `k` holds the fold of the latest aligned block of 2^k
   * chunks. A carry is made of those, so that floats are summed pairwise.
   */
  readonly blocks: Range | undefined;
}

export function scanKernel(args: ScanArgs): Entry {
  const { input, workgroupSize, width, subgroups, tileStates } = args;
  const { begin, carry, eachPacket } = tileSteps(args);
  const tail = code`if (lane == 0u && length % 4u > 0u) {
    var prefix = carry;
    if (length > 4u) { prefix = ${appender(args)}(carry, own.scanned.total); }
    ${packetScanner(args)}(count / 4u, length % 4u, ${packetLoader(input, 4)}(count / 4u, length % 4u), prefix);
  }`;
  const body = code`
    ${begin}
    let carry = ${carry};
    ${eachPacket(
      ({ round, packet }) => code`
        var prefix = carry;
        if (${packet} > 0u) { prefix = ${appender(args)}(carry, own.scanned.before[${round}]); }
        ${packetScanner(args)}(first / ${width}u + ${packet}, ${width}u, own.items[${round}], prefix);`,
    )}
    ${width === 4 && tail}`;
  return { name: tileStates ? 'scan_single_pass' : 'scan', workgroupSize, subgroups, body };
}

/** The chunk's own running total is kept apart from the carry, so that floats are not each rounded to its magnitude. */
export function serialScanKernel(args: SerialScanArgs): Entry {
  const { input, op, blocks, count, workgroupSize, width } = args;
  const scanPacket = packetScanner(args);
  const loadPacket = packetLoader(input, width);
  const tail = code`let rest = end % 4u;
    if (rest > 0u) { ${scanPacket}(end / 4u, rest, ${loadPacket}(end / 4u, rest), prefix); }`;
  const appendBlocks =
    blocks &&
    code`for (var earlier = chunk; earlier > 0u; earlier ^= 1u << firstLeadingBit(earlier)) {
      carry = ${appender(args)}(carry, ${blocks.load}(firstLeadingBit(earlier)));
    }`;
  const closeBlocks =
    blocks &&
    code`if (end < count) {
      let level = countTrailingZeros(chunk + 1u);
      for (var k = 0u; k < level; k++) { total.value = ${op}(${blocks.load}(k), total.value); }
      ${blocks.store}(level, total.value);
    }`;
  const body = code`
    let count = ${count};
    let chunk = ${tileIndex(args)};
    let first = chunk * ${tileLength(args)}u;
    if (first >= count) { return; }
    let end = min(first + ${tileLength(args)}u, count);
    var carry = ${carryLoader(args)}(chunk);
    ${appendBlocks}
    var prefix = carry;
    var total: ${prefixOf(args)};
    for (var packet = first / ${width}u; packet < end / ${width}u; packet++) {
      let items = ${width === 4 ? code`${input.loadQuad}(packet)` : code`${loadPacket}(packet, 1u)`};
      ${scanPacket}(packet, ${width}u, items, prefix);
      total = ${appender(args)}(total, ${packetReducer(input.type, args, width)}(items, ${width}u));
      prefix = ${appender(args)}(carry, total.value);
    }
    ${closeBlocks}
    ${width === 4 && tail}`;
  return { name: 'scan_serial', workgroupSize, body };
}

/** `fn(packet, valid, items, prefix: Prefix)`: scans a packet from its prefix, and stores it. */
export function packetScanner(
  args: ReductionOp & Pick<ScanArgs, 'result' | 'input' | 'output' | 'width'>,
): Source {
  const { op, result, input, output, width } = args;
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
      through = ${k === 0 ? code`${appender(args)}(prefix, ${value}).value` : code`${op}(before, ${value})`};
      results[${k}] = ${stored};
    }`;
  };
  const Items = packetOf(input.type, width);
  return fn('scan_packet')`(packet: u32, valid: u32, items: ${Items}, prefix: ${prefixOf(args)}) {
    var results: ${packetOf(output.type, width)};
    var through = prefix.value;
    ${times(width, step)}
    ${packetStorer(output, width)}(packet, valid, results);
  }`;
}
