/** The histogram kernel. Counts are integers, so the order in which atomics add them up cannot show. */
import type { Call } from '../../src/call/call.js';
import type { Entry } from '../../src/codegen/builder.js';
import { code, list } from '../../src/codegen/code.js';
import { uint } from '../../src/codegen/parameter.js';
import type { Part, Source } from '../../src/codegen/source.js';
import { type Extent, QUAD, type Range, sizeOf } from '../../src/ranges/range.js';
import { histogramTiling, type Tiling } from '../tuning/tilings.js';
import { workgroupTally } from '../workgroup/tally.js';
import { tileIndex } from './chunks.js';
import { workgroupsOver } from './tiles.js';

/** What a `binOf` gives for a sample that is in no bin. */
export const NO_BIN = '0xffffffffu';

/** How samples find their bins. */
export interface Binning {
  /** An expression that each invocation evaluates once. */
  readonly setting: Source;
  /** `fn(sample, setting) -> u32`: a bin, or `NO_BIN`. */
  readonly binOf: Source;
}

export function launchHistogram(
  call: Call,
  samples: Range,
  extent: Extent,
  counts: Range,
  binning: Binning,
): void {
  const bins = counts.length;
  const { run, ...tiling } = histogramTiling(call.runtime, bins, extent.length);
  const args = {
    ...tiling,
    ...binning,
    samples,
    counts,
    count: sizeOf(extent),
    run: uint('run', run),
    bins: uint('bins', bins),
  };
  call.launch(histogramKernel, args, workgroupsOver(extent, tiling, run), extent.length);
}

interface Args extends Tiling, Binning {
  readonly localBins: number;
  readonly copies: number;
  readonly samples: Range;
  readonly counts: Range;
  readonly count: Source;
  readonly run: Source;
  readonly bins: Source;
}

function histogramKernel(args: Args): Entry {
  const { cooperative, workgroupSize, localBins } = args;
  const inGlobalMemory = (): Source => countStreaks(args, addToCounts(args, 'streak_bin', 'streak'));
  const body = code`
    let count = ${args.count};
    let first = (${tileIndex(args)}) * ${args.run};
    if (first >= count) { return; }
    let end = min(first + ${args.run}, count);
    let setting = ${args.setting};
    ${localBins === 0 ? inGlobalMemory() : cooperative ? countTogether(args) : countAlone(args)}`;
  return { name: cooperative ? 'histogram' : 'histogram_serial', workgroupSize, body };
}

const addToCounts = ({ counts }: Args, bin: Part, amount: Part): Source =>
  code`_ = ${counts.atomic?.('atomicAdd', bin, amount)};`;

/** Runs `statements` for the `bins` of each of this invocation's quads. Past the end, a sample is in no bin. */
function eachQuad({ samples, binOf, cooperative, workgroupSize }: Args, statements: Part): Source {
  const stride = cooperative ? workgroupSize : 1;
  return code`var quad = first / 4u${cooperative && ' + lane'};
    for (; quad < end / 4u; quad += ${stride}u) {
      let items = ${samples.loadQuad}(quad);
      let bins = vec4u(${list(QUAD.map((k) => code`${binOf}(items[${k}], setting)`))});
      ${statements}
    }
    if (4u * quad < end) {
      var bins = vec4u(${NO_BIN});
      for (var k = 0u; k < end % 4u; k++) { bins[k] = ${binOf}(${samples.load}(4u * quad + k), setting); }
      ${statements}
    }`;
}

/** Atomics on one counter take turns, so samples in a row that share a bin are added at once, by `addStreak`. */
function countStreaks(args: Args, addStreak: Part): Source {
  const flush = code`if (streak_bin != ${NO_BIN}) { ${addStreak} }`;
  const extend = (k: number): Source => code`if (bins[${k}] != streak_bin) {
      ${flush}
      streak_bin = bins[${k}];
      streak = 0u;
    }
    streak++;`;
  return code`
    var streak_bin = ${NO_BIN};
    var streak = 0u;
    ${eachQuad(args, QUAD.map(extend))}
    ${flush}`;
}

function countTogether(args: Args): Source {
  const local = workgroupTally(args.localBins, args.copies);
  return code`
    ${countStreaks(args, code`${local.add}(lane, streak_bin, streak);`)}
    workgroupBarrier();
    for (var bin = lane; bin < ${args.bins}; bin += ${args.workgroupSize}u) {
      let total = ${local.total}(bin);
      if (total > 0u) { ${addToCounts(args, 'bin', 'total')} }
    }`;
}

/** A last counter takes the samples that are in no bin: on lavapipe, a branch for each costs as much as the count. */
function countAlone(args: Args): Source {
  const countQuad = code`if (any(bins != vec4u(${NO_BIN}))) {
    ${QUAD.map((k) => `local_counts[min(bins[${k}], ${args.localBins}u)]++;`)}
  }`;
  return code`
    var local_counts: array<u32, ${args.localBins + 1}>;
    ${eachQuad(args, countQuad)}
    for (var bin = 0u; bin < ${args.bins}; bin++) {
      let total = local_counts[bin];
      if (total > 0u) { ${addToCounts(args, 'bin', 'total')} }
    }`;
}
