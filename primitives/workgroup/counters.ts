import type { Source } from '../../src/codegen/source.js';

/** An `array<atomic<u32>, length>` in workgroup memory. WGSL starts it at zero. */
export function workgroupCounters(hint: string, length: number): Source {
  return {
    parts: () => ['counters', length],
    emit: (out) => out.workgroup(hint, `array<atomic<u32>, ${length}>`, 4 * length),
  };
}
