import { Constant } from '../../iterators/computed.js';
import type { Call } from '../../src/call/call.js';
import { eachPiece, pieceLength } from '../../src/call/pieces.js';
import { uint } from '../../src/codegen/parameter.js';
import { type Extent, type Range, sizeOf } from '../../src/ranges/range.js';
import { u32 } from '../../src/types/scalars.js';
import { type Binning, histogramKernel } from '../kernels/histogram.js';
import { workgroupsOver } from '../kernels/tiles.js';
import { histogramTiling } from '../tuning/tilings.js';
import { moveElements } from './for-each.js';

/** Scratch that holds how many of the samples are in each bin. */
export function countBins(call: Call, samples: Range, extent: Extent, bins: number, binning: Binning): Range {
  const counts = call.scratch(u32, bins);
  moveElements(call, new Constant(u32(0), counts), counts, counts);
  const size = pieceLength(call, extent, [samples], [counts, binning.setting, binning.binOf]);
  if (!size) launchHistogram(call, samples, extent, counts, binning);
  else
    eachPiece(call, extent, size, (cut, piece) => {
      launchHistogram(call, cut(samples), piece, counts, binning);
    });
  return counts;
}

function launchHistogram(call: Call, samples: Range, extent: Extent, counts: Range, binning: Binning): void {
  const { stripLength, ...tiling } = histogramTiling(call.runtime, counts.length, extent.length);
  const args = {
    ...tiling,
    ...binning,
    samples,
    counts,
    count: sizeOf(extent),
    stripLength: uint('strip_length', stripLength),
    bins: uint('bins', counts.length),
  };
  call.launch(histogramKernel, args, workgroupsOver(extent, tiling, stripLength), extent.length);
}
