import type { Call } from '../../src/call/call.js';
import type { Fragment } from '../../src/functors/template.js';
import { kernel } from '../../src/api/kernel.js';
import { ceilDiv } from '../../src/core/math.js';
import { pageBytesOf } from '../../src/runtime/limits.js';
import type { Mutable, Readable } from '../../src/ranges/range.js';
import { maxWorkgroupSize } from '../../src/runtime/runtime.js';
import { cachedTable } from '../../src/call/tables.js';
import type { ElementType } from '../../src/types/element-type.js';
import { type F32, f32, u32 } from '../../src/types/scalars.js';
import { withWorkEach } from '../solvers/workload.js';

/**
 * All that the steps need beyond the public API: temporaries from the context's pool, so that a plan holds no memory
 * and no failure outlasts its call.
 */
export class Workspace {
  constructor(private readonly call: Call) {}

  /** How much of one range a kernel may reach in any order: a power of two, or all of it. */
  get bindableBytes(): number {
    return this.call.isLarge ? pageBytesOf(this.call.runtime.limits) : Infinity;
  }

  /** Elements with arbitrary contents. */
  scratch<T extends ElementType>(type: T, length: number): Mutable<T> {
    return this.call.scratch(type, length);
  }

  /** Constants, which the context caches under `key`. */
  table(key: string, make: () => Float32Array): Readable<F32> {
    return cachedTable(this.call, f32, key, make);
  }

  /**
   * Runs `statements`, whose loops take about `steps` in all, for each `index` below `count`. `tabulate` would compile
   * those loops four times over.
   */
  each(count: number, statements: Fragment, steps = 1): void {
    const workgroupSize = Math.min(64, maxWorkgroupSize(this.call.runtime));
    withWorkEach(this.call, steps, () => {
      kernel({ workgroupSize })`if (index < ${u32(count)}) { ${statements} }`.dispatch(
        ceilDiv(count, workgroupSize),
      );
    });
  }
}
