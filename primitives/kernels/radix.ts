/** One stable pass of a radix sort: count each run's digits, scan the counts, and scatter. */
import type { Call } from '../../src/call.js';
import { ceilDiv } from '../../src/math.js';
import { type Extent, sizeOf } from '../../src/ranges/range.js';
import { u32 } from '../../src/types/scalars.js';
import { code } from '../../src/wgsl/code.js';
import { uint } from '../../src/wgsl/parameter.js';
import type { Source } from '../../src/wgsl/source.js';
import type { Records } from '../shared/records.js';
import { reductionOf } from '../shared/reduction.js';
import { RADIX, radixTiling, stagesRuns, workgroupsFor } from '../tuning/tilings.js';
import { columnKernel, columnsPerGroup, countKernel, scatterKernel } from './radix-cooperative.js';
import { NOTES } from './radix-pass.js';
import { serialCountKernel, serialScatterKernel } from './radix-serial.js';
import { scanInto } from './scan.js';

/**
 * Returns a function that moves records into the order of `digit`, a `vec2u` that `readDigit` takes after a key. If
 * the digit's mask turns out to be 0, every kernel of the pass exits at once and nothing moves.
 */
export function radixPasses(
  call: Call,
  extent: Extent,
  readDigit: Source,
): (from: Records, to: Records, digit: Source) => void {
  const { run, ...tiling } = radixTiling(call.runtime, u32, extent.length);
  const { cooperative, workgroupSize } = tiling;
  const runs = Math.max(1, ceilDiv(extent.length, run));
  const workgroups = workgroupsFor(tiling, runs);
  const cells = RADIX * (cooperative ? runs + 1 : runs);
  const table = call.scratch(u32, cells + NOTES);
  const sizes = { run: uint('run', run), runs: uint('runs', runs), notes: uint('cells', cells) };
  return (from, to, digit) => {
    const args = { ...tiling, ...sizes, readDigit, table, keys: from.keys };
    const counting = { ...args, digit, count: sizeOf(extent) };
    const scattering = { ...args, from: from.whole, to: to.whole };
    const unlessSkipped = (size: Source): Source => code`select(0u, ${size}, ${digit}.y != 0u)`;
    if (cooperative) {
      call.launch(countKernel, counting, workgroups);
      const rows = unlessSkipped(sizes.runs);
      call.launch(columnKernel, { workgroupSize, table, rows }, RADIX / columnsPerGroup(workgroupSize));
      call.launch(scatterKernel, scattering, workgroups);
    } else {
      call.launch(serialCountKernel, counting, workgroups);
      const counted = { length: cells, deviceLength: unlessSkipped(sizes.notes) };
      scanInto(call, table, counted, reductionOf(call.name, u32, {}), table, 'exclusive');
      const staged = stagesRuns(call.runtime, extent.length, from.whole.type);
      call.launch(serialScatterKernel, { ...scattering, staged }, workgroups);
    }
  };
}
