import type { Call } from '../../src/call/call.js';
import { code, fn } from '../../src/codegen/code.js';
import type { Part, Source } from '../../src/codegen/source.js';
import { TwiddleTable } from './twiddle-table.js';
import type { Arithmetic } from './arithmetic.js';
import { complexArray } from './host-dft.js';
import { rootOfUnity } from './roots.js';

/** exp(-2πi·k/period) for `k` below `count`, in either precision. */
export class RootTable {
  readonly bytes: number;
  private readonly roots: { period: number; powers: number[]; count: number };
  private readonly compact: TwiddleTable;

  constructor(
    private readonly math: Arithmetic,
    period: number,
    count: number,
  ) {
    this.roots = { period, powers: [1], count };
    this.compact = new TwiddleTable([this.roots]);
    this.bytes = math.precision === 'f64' ? 16 * count : this.compact.bytes;
  }

  at(call: Call, k: Part): Source {
    const { math, compact, roots } = this;
    if (this.bytes > call.runtime.allocator.maxBytes) return this.asProduct(call, k);
    if (math.precision === 'f32') return compact.lookUp(compact.on(call), roots, 1, code`(${k})`);
    const make = (): Float64Array => complexArray(roots.count, (index) => rootOfUnity(index, roots.period));
    return code`${math.table(call, math.complex, `roots ${roots.period} ${roots.count}`, make)}(${k})`;
  }

  /** From a table of about twice the square root of `count`, since an index may lead anywhere in the whole. */
  private asProduct(call: Call, k: Part): Source {
    const { math } = this;
    const { period, count } = this.roots;
    const fine = Math.ceil(Math.sqrt(count));
    const table = math.table(call, math.complex, `factored roots ${period} ${count}`, () =>
      complexArray(2 * fine, (index) => rootOfUnity(index < fine ? index : (index - fine) * fine, period)),
    );
    return code`${fn('factored_root')`(k: u32) -> ${math.complex} {
      return ${math.multiply(code`${table}(k % ${fine}u)`, code`${table}(${fine}u + k / ${fine}u)`)};
    }`}(${k})`;
  }
}
