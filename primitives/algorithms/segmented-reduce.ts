/**
 * One invocation folds each segment. So that a long one is little work, the input is first folded in aligned blocks of
 * 16, 256, 4,096, … elements, and a segment is covered by the largest blocks that fit: about 30 of each size at most.
 */
import { slice } from '../../iterators/slice.js';
import type { Call } from '../../src/call/call.js';
import { commonExtent, matchOutput } from '../../src/ranges/extent.js';
import { type Range, type Readable, sizeOf, type Writable } from '../../src/ranges/range.js';
import { type ElementType, widen } from '../../src/types/element-type.js';
import type { I32, U32 } from '../../src/types/scalars.js';
import { code, fn } from '../../src/codegen/code.js';
import { uint } from '../../src/codegen/parameter.js';
import type { Source } from '../../src/codegen/source.js';
import { packetReducer } from '../kernels/packets.js';
import { eachIndex } from '../kernels/each-index.js';
import type { Reduction } from '../kernels/reduction.js';
import { Arguments, OVERWRITES } from '../arguments/arguments.js';
import { REDUCTION_OPTIONS, reductionArgument, type FoldOptions } from '../arguments/reduction.js';
import { eachSegment, segmentsOf } from '../dispatch/segments.js';

/**
 * `output[s]` is the fold of `input` from `offsets[s]` up to `offsets[s + 1]`, by the rules of `reduce`. `offsets` has
 * one more element than `output`.
 *
 * @example
 * segmentedReduce(products, rowStarts, rowSums);
 */
export function segmentedReduce<T extends ElementType>(
  input: Readable<T>,
  offsets: Readable<U32 | I32>,
  output: Writable<NoInfer<T>>,
  options: NoInfer<FoldOptions<T>> = {},
): void {
  const args = new Arguments('segmentedReduce', options, REDUCTION_OPTIONS);
  const { type } = args.input('input', input);
  const segments = segmentsOf(args.indices('offsets', offsets), input);
  args.output('output', output, type);
  const extent = segments.deviceLength
    ? matchOutput(args.call, segments, output)
    : commonExtent(args.call, [
        ['output', output],
        ['the range of gaps between offsets', segments],
      ]);
  const reduction = reductionArgument(args, options, type);
  args.run((call) => {
    const fold = segmentFolder(input, foldBlocks(call, input, reduction), reduction);
    eachSegment(
      call,
      segments,
      (segment, first, end) => code`${output.store}(${segment}, ${fold}(${first}, ${end}));`,
      extent,
    );
  }, OVERWRITES);
}

/** A block is 2^4 blocks of the level below. */
const LEVEL_BITS = 4;

/**
 * The folds of all whole blocks, in scratch. A level that can have `n` blocks is at `n` to `2 n`, which leaves the
 * places before it for the higher levels.
 */
function foldBlocks(call: Call, input: Range, reduction: Reduction): Range {
  const { type, op } = reduction;
  const blocks = call.scratch(widen(type), 2 * (input.length >>> LEVEL_BITS));
  let below = input;
  for (let shift = LEVEL_BITS; shift < 32 && input.length >>> shift > 0; shift += LEVEL_BITS) {
    const length = input.length >>> shift;
    const foldQuad = (quad: string): Source =>
      code`${packetReducer(type, reduction, 4)}(${below.loadQuad}(${quad}), 4u)`;
    const foldBlock = fn('fold_block')`(block: u32) -> ${type} {
      var total: ${type};
      for (var k = 0u; k < ${2 ** LEVEL_BITS / 4}u; k++) {
        let part = ${foldQuad(`${2 ** LEVEL_BITS / 4}u * block + k`)};
        if (k == 0u) { total = part; } else { total = ${op}(total, part); }
      }
      return total;
    }`;
    const extent = { length, deviceLength: code`(${sizeOf(input)} >> ${uint('shift', shift)})` };
    below = slice(blocks, length, 2 * length);
    eachIndex(call, extent, code`${below.store}(i, ${foldBlock}(i));`);
  }
  return blocks;
}

/** `fn(first, end) -> T`: elements up to the edge of a block, then blocks, then the elements that are left. */
function segmentFolder(input: Range, blocks: Range, { type, op, start, seeded }: Reduction): Source {
  const block = 2 ** LEVEL_BITS;
  const foldElementsTo = (stop: string): Source =>
    code`for (; position < ${stop}; position++) { total = ${op}(total, ${input.load}(position)); }`;
  return fn('fold_segment')`(first: u32, end: u32) -> ${type} {
    if (first == end) { return ${start}; }
    var total = ${input.load}(first);
    ${seeded && code`total = ${op}(${start}, total);`}
    var position = first + 1u;
    let edge = select((first | ${block - 1}u) + 1u, end, end - first < ${2 * block}u);
    ${foldElementsTo('edge')}
    while (end - position >= ${block}u) {
      let fitting = min(countTrailingZeros(position), 31u - countLeadingZeros(end - position));
      let shift = fitting / ${LEVEL_BITS}u * ${LEVEL_BITS}u;
      total = ${op}(total, ${blocks.load}((${uint('length', input.length)} >> shift) + (position >> shift)));
      position += 1u << shift;
    }
    ${foldElementsTo('end')}
    return total;
  }`;
}
