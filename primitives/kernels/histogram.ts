/** The histogram kernel. Counts are integers, so the order in which atomics add them up cannot show. */
import type { Entry } from '../../src/codegen/builder.js';
import { code, list } from '../../src/codegen/code.js';
import type { Part, Source } from '../../src/codegen/source.js';
import { QUAD, type Range } from '../../src/ranges/range.js';
import type { Tiling } from '../tuning/tilings.js';
import { workgroupHistogram } from '../workgroup/histogram.js';
import { tileIndex } from './tiles.js';

/** What a `binOf` gives for a sample that is in no bin. */
export const NO_BIN = '0xffffffffu';

/** What a `quickBinOf` gives for a sample that it leaves to `binOf`. */
export const UNSURE = '0xfffffffeu';

/** How samples find their bins. */
export interface Binning {
  /** Statements that are run first, in a kernel of their own, for each `i` from 0 to the number of bins. */
  readonly prepare?: Part;
  /** An expression that each invocation evaluates once. */
  readonly setting: Source;
  /** `fn(sample, setting) -> u32`: a bin, or `NO_BIN`. */
  readonly binOf: Source;
  /** Likewise, but it may give `UNSURE`. It has no branches, so that a processor takes a quad at once. */
  readonly quickBinOf?: Source;
}

interface HistogramArgs extends Tiling, Pick<Binning, 'setting' | 'binOf'> {
  readonly quickBinOf: Source | undefined;
  readonly localBins: number;
  readonly copies: number;
  readonly samples: Range;
  readonly counts: Range;
  readonly count: Source;
  readonly stripLength: Source;
  readonly bins: Source;
}

/** The names of a strip's first sample and its end, and of the binning's setting. */
interface Strip {
  readonly first: string;
  readonly end: string;
  readonly setting: string;
}

export function histogramKernel(args: HistogramArgs): Entry {
  const { cooperative, workgroupSize, localBins } = args;
  const countStrip = localBins === 0 ? countGlobally : cooperative ? countInWorkgroup : countPrivately;
  const body = code`
    let count = ${args.count};
    let first = ${tileIndex(args)} * ${args.stripLength};
    if (first >= count) { return; }
    let end = min(first + ${args.stripLength}, count);
    let setting = ${args.setting};
    ${countStrip(args, { first: 'first', end: 'end', setting: 'setting' })}`;
  return { name: cooperative ? 'histogram' : 'histogram_serial', workgroupSize, body };
}

function countGlobally(args: HistogramArgs, strip: Strip): Source {
  return countRuns(args, strip, (bin, amount) => addToCounts(args, bin, amount));
}

function countInWorkgroup(args: HistogramArgs, strip: Strip): Source {
  const local = workgroupHistogram(args.localBins, args.copies);
  return code`
    ${countRuns(args, strip, (bin, amount) => code`${local.add}(lane, ${bin}, ${amount});`)}
    workgroupBarrier();
    for (var bin = lane; bin < ${args.bins}; bin += ${args.workgroupSize}u) {
      let total = ${local.total}(bin);
      if (total > 0u) { ${addToCounts(args, 'bin', 'total')} }
    }`;
}

/** A last counter takes the samples that are in no bin: on lavapipe, a branch for each costs as much as the count. */
function countPrivately(args: HistogramArgs, strip: Strip): Source {
  const countQuad = (bins: string): Source => code`if (${fold(bins, '&')} != ${NO_BIN}) {
    ${QUAD.map((k) => `local_counts[min(${bins}[${k}], ${args.localBins}u)]++;`)}
  }`;
  return code`
    var local_counts: array<u32, ${args.localBins + 1}>;
    ${eachQuad(args, strip, countQuad)}
    for (var bin = 0u; bin < ${args.bins}; bin++) {
      let total = local_counts[bin];
      if (total > 0u) { ${addToCounts(args, 'bin', 'total')} }
    }`;
}

/** The bitwise fold of a quad's bins, which tests them all in fewer steps than `any` does. */
const fold = (bins: Part, operator: '&' | '|'): Source =>
  code`(${bins}.x ${operator} ${bins}.y ${operator} ${bins}.z ${operator} ${bins}.w)`;

const addToCounts = ({ counts }: HistogramArgs, bin: Part, amount: Part): Source =>
  code`_ = ${counts.atomic?.('atomicAdd', bin, amount)};`;

/** Atomics on one counter take turns, so each run of samples that share a bin is added at once, by `add`. */
function countRuns(args: HistogramArgs, strip: Strip, add: (bin: string, amount: string) => Part): Source {
  const flush = code`if (run_bin != ${NO_BIN}) { ${add('run_bin', 'run_length')} }`;
  const extend = (bin: string): Source => code`if (${bin} != run_bin) {
      ${flush}
      run_bin = ${bin};
      run_length = 0u;
    }
    run_length++;`;
  return code`
    var run_bin = ${NO_BIN};
    var run_length = 0u;
    ${eachQuad(args, strip, (bins) => QUAD.map((k) => extend(`${bins}[${k}]`)))}
    ${flush}`;
}

/** Runs `visit` on the `vec4u` of bins of each of this invocation's quads. Past the end, a sample is in no bin. */
function eachQuad(
  args: HistogramArgs,
  { first, end, setting }: Strip,
  visit: (bins: string) => Part,
): Source {
  const { samples, binOf, quickBinOf, cooperative, workgroupSize } = args;
  const findBins = (count: string): Part => code`for (var k = 0u; k < ${count}; k++) {
    bins[k] = ${binOf}(${samples.load}(4u * quad + k), ${setting});
  }`;
  return code`var quad = ${first} / 4u${cooperative && ' + lane'};
    for (; quad < ${end} / 4u; quad += ${cooperative ? workgroupSize : 1}u) {
      let items = ${samples.loadQuad}(quad);
      var bins = vec4u(${list(QUAD.map((k) => code`${quickBinOf ?? binOf}(items[${k}], ${setting})`))});
      ${quickBinOf && code`if (${fold('bins', '|')} >= ${UNSURE}) { ${findBins('4u')} }`}
      ${visit('bins')}
    }
    if (4u * quad < ${end}) {
      var bins = vec4u(${NO_BIN});
      ${findBins(`${end} % 4u`)}
      ${visit('bins')}
    }`;
}
