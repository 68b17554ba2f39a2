import type { Call } from '../../src/call/call.js';
import { code } from '../../src/codegen/code.js';
import type { Part, Source } from '../../src/codegen/source.js';
import type { Arithmetic } from './arithmetic.js';
import { type Roots, TwiddleTable } from './twiddle-table.js';

/** exp(-2πi·k/period) for `k` below `count`. */
export class RootTable {
  readonly bytes: number;
  private readonly roots: Roots;

  constructor(
    private readonly math: Arithmetic,
    period: number,
    count: number,
  ) {
    this.roots = { period, powers: [1], count };
    this.bytes = new TwiddleTable(math, [this.roots]).bytes;
  }

  at(call: Call, k: Part): Source {
    // An index may lead anywhere in the table, so it has to fit one buffer.
    const roots = { ...this.roots, split: this.bytes > call.runtime.allocator.maxBytes };
    const table = new TwiddleTable(this.math, [roots]);
    return table.lookUp(table.on(call), roots, 1, code`(${k})`);
  }
}
