import type { Call } from '../../src/call/call.js';
import type { Fragment } from '../../src/functors/template.js';
import { kernel } from '../../src/api/kernel.js';
import { ceilDiv } from '../../src/core/math.js';
import type { Mutable, Readable } from '../../src/ranges/range.js';
import { maxWorkgroupSize } from '../../src/runtime/runtime.js';
import { cachedTable } from '../../src/call/tables.js';
import type { ElementType } from '../../src/types/element-type.js';
import { type F32, f32, u32 } from '../../src/types/scalars.js';
import { withWorkEach } from '../solvers/workload.js';

/** Gives the steps pooled temporaries and a way to launch kernels, all within one call, so that a plan holds no memory. */
export class Workspace {
  constructor(readonly call: Call) {}

  /** Returns temporary elements with arbitrary contents. */
  scratch<T extends ElementType>(type: T, length: number): Mutable<T> {
    return this.call.scratch(type, length);
  }

  /** Returns constants that the context caches under `key`. */
  table(key: string, make: () => Float32Array): Readable<F32> {
    return cachedTable(this.call, f32, key, make);
  }

  /**
   * Calls `visit`, an `fn(index: u32)` whose loops take about `steps` iterations, for each index below `count`.
   * `tabulate` would compile those loops four times over.
   */
  forEach(count: number, visit: Fragment, steps = 1): void {
    const workgroupSize = Math.min(64, maxWorkgroupSize(this.call.runtime));
    withWorkEach(this.call, steps, () => {
      kernel({ workgroupSize })`if (index < ${u32(count)}) { ${visit}(index); }`.dispatch(
        ceilDiv(count, workgroupSize),
      );
    });
  }
}
