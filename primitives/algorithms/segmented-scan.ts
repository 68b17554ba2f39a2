/** Scans by offsets: the start of each segment is marked in a bit set, and the scan starts again at every mark. */
import { mappedToBits } from '../../iterators/mapped.js';
import type { Call } from '../../src/call/call.js';
import { ceilDiv } from '../../src/core/math.js';
import {
  type Extent,
  makeQuad,
  quadOf,
  Range,
  type Reach,
  type Readable,
  sizeOf,
  type Writable,
} from '../../src/ranges/range.js';
import type { ElementType } from '../../src/types/element-type.js';
import { bool, type I32, type U32, u32 } from '../../src/types/scalars.js';
import { vec2 } from '../../src/types/vectors.js';
import { code, fn } from '../../src/codegen/code.js';
import type { Part, Source } from '../../src/codegen/source.js';
import { eachIndex, precompute } from '../kernels/each-index.js';
import { Arguments, IN_PLACE } from '../arguments/arguments.js';
import { REDUCTION_OPTIONS, reductionArgument, type FoldOptions } from '../arguments/reduction.js';
import { scanRuns } from '../dispatch/run-scan.js';
import { eachSegment, segmentsOf } from '../dispatch/segments.js';

/**
 * An `inclusiveScan` of each segment, from `offsets[s]` up to `offsets[s + 1]`. Outputs in no segment stay as they are.
 * It may run in place.
 */
export function segmentedInclusiveScan<T extends ElementType>(
  input: Readable<T>,
  offsets: Readable<U32 | I32>,
  output: Writable<NoInfer<T>>,
  options: NoInfer<FoldOptions<T>> = {},
): void {
  segmentedScan('inclusive', input, offsets, output, options);
}

/**
 * An `exclusiveScan` of each segment, from `offsets[s]` up to `offsets[s + 1]`. Outputs in no segment stay as they are.
 * It may run in place.
 *
 * @example
 * segmentedExclusiveScan(glyphWidths, lineStarts, glyphPositions);
 */
export function segmentedExclusiveScan<T extends ElementType>(
  input: Readable<T>,
  offsets: Readable<U32 | I32>,
  output: Writable<NoInfer<T>>,
  options: NoInfer<FoldOptions<T>> = {},
): void {
  segmentedScan('exclusive', input, offsets, output, options);
}

function segmentedScan<T extends ElementType>(
  kind: 'inclusive' | 'exclusive',
  input: Range,
  offsets: Range,
  output: Range,
  options: FoldOptions<T>,
): void {
  const name = kind === 'inclusive' ? 'segmentedInclusiveScan' : 'segmentedExclusiveScan';
  const args = new Arguments(name, options, REDUCTION_OPTIONS);
  const { type } = args.input('input', input);
  args.indices('offsets', offsets);
  const extent = args.extent([input], args.output('output', output, type));
  const reduction = reductionArgument(args, options, type);
  args.run((call) => {
    const covered = fn('covered')`(count: u32) -> vec2u {
      if (count == 0u) { return vec2u(); }
      return vec2u(u32(${offsets.load}(0u)), u32(${offsets.load}(count - 1u)));
    }`;
    const window = new Window(output, precompute(call, vec2(u32), code`${covered}(${sizeOf(offsets)})`));
    scanRuns(
      call,
      markHeads(call, segmentsOf(offsets, extent), extent),
      input,
      extent,
      reduction,
      window,
      kind,
    );
  }, IN_PLACE);
}

/** Whether each element is the first of all, or of a segment. */
function markHeads(call: Call, segments: Range, elements: Extent): Range {
  const words = call.scratch(u32, ceilDiv(elements.length, 32));
  eachIndex(call, words, code`${words.store}(i, u32(i == 0u));`);
  eachSegment(call, segments, (_, first, end) => {
    const mark = words.atomic('atomicOr', `${first} / 32u`, `1u << (${first} % 32u)`);
    return code`if (${first} < ${end}) { _ = ${mark}; }`;
  });
  return new BitSet(words, elements);
}

/** The bits of some words. */
class BitSet extends Range {
  constructor(
    private readonly words: Range,
    extent: Extent,
  ) {
    super(bool, true, false, extent);
  }

  parts(): readonly Part[] {
    return ['bit set', this.words];
  }

  override reach(first: number, end: number): Reach[] {
    return [[this.words, Math.floor(first / 32), ceilDiv(end, 32)]];
  }

  bits(): Range {
    return mappedToBits(this);
  }

  protected loader(): Part {
    return fn(
      'load_bit',
    )`(i: u32) -> bool { return ((${this.words.load}(i / 32u) >> (i % 32u)) & 1u) != 0u; }`;
  }

  protected storer(): Part {
    return undefined;
  }

  protected override quadLoader(): Part {
    return fn('load_bit_quad')`(quad: u32) -> ${quadOf(bool)} {
      let nibble = ${this.words.load}(quad / 8u) >> (quad % 8u * 4u);
      return ${makeQuad(bool, (k) => `(nibble & ${2 ** k}u) != 0u`)};
    }`;
  }
}

/** An output that drops stores outside `bounds`, a `vec2u` of a first index and an end, yet stores whole quads within. */
class Window extends Range {
  constructor(
    private readonly base: Range,
    private readonly bounds: Source,
  ) {
    super(base.type, false, true, base, [base]);
  }

  parts(): readonly Part[] {
    return ['window', this.base, this.bounds];
  }

  override reach(first: number, end: number): Reach[] {
    return this.alongside(first, end);
  }

  bits(): Range {
    return new Window(this.base.bits(), this.bounds);
  }

  protected loader(): Part {
    return undefined;
  }

  protected storer(owned: boolean): Part {
    return fn('store_window')`(i: u32, value: ${this.type}) {
      let bounds = ${this.bounds};
      if (i >= bounds.x && i < bounds.y) { ${owned ? this.base.storeOwned : this.base.store}(i, value); }
    }`;
  }

  protected override quadStorer(): Part {
    return fn('store_window_quad')`(quad: u32, values: ${quadOf(this.type)}) {
      let bounds = ${this.bounds};
      if (4u * quad >= bounds.x && 4u * quad + 4u <= bounds.y) {
        ${this.base.storeQuad}(quad, values);
      } else {
        for (var k = 0u; k < 4u; k++) { ${this.storeOwned}(4u * quad + k, values[k]); }
      }
    }`;
  }
}
