import type { Entry } from '../../src/codegen/builder.js';
import { code, fn } from '../../src/codegen/code.js';
import type { Part, Source } from '../../src/codegen/source.js';
import { times } from '../../src/core/math.js';
import type { Range } from '../../src/ranges/range.js';
import { chunkFolder, chunkLoader, chunkOf, chunkStorer } from './chunks.js';
import { lifted } from './reduction.js';
import { append, beginAlone, beginTogether, type TileArgs } from './scan-tiles.js';

/**
 * What to store for each element: the fold of those before it, the fold through it, or
 * `fn(element, before, through)`. Before the first element there is only the reduction's `start`.
 */
export type ScanResult = 'exclusive' | 'inclusive' | Source;

interface Args extends TileArgs {
  readonly result: ScanResult;
  readonly output: Range;
}

export function scanKernel(args: Args): Entry {
  const { cooperative, workgroupSize, subgroups, posts } = args;
  const name = posts ? 'scan_single_pass' : cooperative ? 'scan' : 'scan_serial';
  return { name, workgroupSize, subgroups, body: cooperative ? scanTogether(args) : scanAlone(args) };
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
  return code`${beginAlone(args)}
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

function scanTogether(args: Args): Part {
  const { begin, eachChunk } = beginTogether(args);
  return [
    begin,
    eachChunk(code`var prefix = carry;
      if (chunk > 0u) { prefix = ${append(args)}(carry, carried, own.scanned.before[round]); }
      ${chunkScanner(args)}(first / ${args.width}u + chunk, valid, own.items[round], prefix, carried || chunk > 0u);`),
  ];
}
