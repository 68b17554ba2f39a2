import type { Call } from '../../src/call/call.js';
import { eachPiece, pieceLength } from '../../src/call/pieces.js';
import { code } from '../../src/codegen/code.js';
import { uint } from '../../src/codegen/parameter.js';
import { type Extent, type Range, sizeOf } from '../../src/ranges/range.js';
import { eachIndex } from '../kernels/each-index.js';
import { type Binning, histogramKernel } from '../kernels/histogram.js';
import { workgroupsOver } from '../kernels/tiles.js';
import { histogramTiling } from '../tuning/tilings.js';

/** Sets `counts`, which atomics can reach, to how many of the samples are in each bin. */
export function countBins(call: Call, samples: Range, extent: Extent, counts: Range, binning: Binning): void {
  const clear = code`if (i < ${sizeOf(counts)}) { ${counts.store}(i, 0u); }`;
  eachIndex(call, { length: counts.length + 1 }, [clear, binning.prepare]);
  const size = pieceLength(call, extent, [samples], [counts, binning.setting, binning.binOf]);
  if (!size) launchHistogram(call, samples, extent, counts, binning);
  else
    eachPiece(call, extent, size, (cut, piece) => {
      launchHistogram(call, cut(samples), piece, counts, binning);
    });
}

function launchHistogram(call: Call, samples: Range, extent: Extent, counts: Range, binning: Binning): void {
  const { stripLength, ...tiling } = histogramTiling(call.runtime, counts.length, extent.length);
  const args = {
    ...tiling,
    setting: binning.setting,
    binOf: binning.binOf,
    quickBinOf: binning.quickBinOf,
    samples,
    counts,
    count: sizeOf(extent),
    stripLength: uint('strip_length', stripLength),
    bins: uint('bins', counts.length),
  };
  call.launch(histogramKernel, args, workgroupsOver(extent, tiling, stripLength), extent.length);
}
