import { fn } from '../../src/codegen/code.js';
import type { Source } from '../../src/codegen/source.js';
import { histogramBytes } from '../tuning/workgroup-memory.js';
import { workgroupCounters } from './counters.js';

/** Counts for an even number of bins, in workgroup memory. */
interface WorkgroupHistogram {
  /** `fn(lane, bin, amount)` */
  readonly add: Source;
  /** `fn(bin) -> u32`, after a barrier. */
  readonly total: Source;
}

/**
 * Neighbouring invocations count in different copies of the bins, which lie in different banks. With 16 copies, no more
 * than two of 32 lanes ever meet, even if all have the same bin. Counts have 16 bits, two to a word.
 */
export function workgroupHistogram(bins: number, copies: number): WorkgroupHistogram {
  const words = workgroupCounters('bin_counts', histogramBytes(bins, copies) / 4);
  return {
    add: fn('add_to_bin')`(lane: u32, bin: u32, amount: u32) {
      atomicAdd(&${words}[bin / 2u * ${copies}u + lane % ${copies}u], amount << (bin % 2u * 16u));
    }`,
    total: fn('bin_total')`(bin: u32) -> u32 {
      var total = 0u;
      for (var k = 0u; k < ${copies}u; k++) {
        // Each bin starts at another copy, and so in another bank.
        let word = atomicLoad(&${words}[bin / 2u * ${copies}u + (bin / 2u + k) % ${copies}u]);
        total += (word >> (bin % 2u * 16u)) & 0xffffu;
      }
      return total;
    }`,
  };
}
