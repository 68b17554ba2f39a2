/** Twiddle factors come from tables made in f64, or from a polynomial, since WGSL lets `sin` and `cos` be wrong by 2^-11. */
import type { Call } from '../../src/call/call.js';
import { ceilDiv } from '../../src/core/math.js';
import type { Range } from '../../src/ranges/range.js';
import { code, fn } from '../../src/codegen/code.js';
import type { Part, Source } from '../../src/codegen/source.js';
import type { Arithmetic } from './arithmetic.js';
import { rootByPolynomial } from './root-polynomial.js';
import { rootOfUnity } from './roots.js';

/** The factors exp(-2πi·power·t/period), for each of `powers` and each `t` below `count`. */
export interface Roots {
  readonly period: number;
  readonly powers: readonly number[];
  readonly count: number;
  /** Whether to store them as two tables however few they are. */
  readonly split?: boolean;
  /** Whether to compute them, in f32, and store none. */
  readonly computed?: boolean;
}

/** Sets with more entries than this are stored as two small tables whose product gives any factor. */
const MAX_DIRECT = 8192;

const isDirect = ({ powers, count, split }: Roots): boolean => !split && powers.length * count <= MAX_DIRECT;

const fineLength = ({ period }: Roots): number => 2 ** Math.ceil(Math.log2(period) / 2);

function entryCount(roots: Roots): number {
  if (roots.computed) return 0;
  return isDirect(roots)
    ? roots.powers.length * roots.count
    : fineLength(roots) + ceilDiv(roots.period + 1, fineLength(roots));
}

function entry(roots: Roots, index: number): [number, number] {
  const { period, powers, count } = roots;
  if (isDirect(roots)) return rootOfUnity(powers[Math.floor(index / count)] * (index % count), period);
  const fine = fineLength(roots);
  if (index >= fine) return rootOfUnity((index - fine) * fine, period);
  // A fine root is close to 1. Stored without that 1, it adds almost no error to the product.
  const [re, im] = rootOfUnity(index, period);
  return [re - 1, im];
}

/** Several sets of roots in one buffer, and so one binding. */
export class TwiddleTable {
  readonly bytes: number;
  private readonly starts = new Map<Roots, number>();
  private readonly key: string;

  constructor(
    private readonly math: Arithmetic,
    sets: readonly Roots[],
  ) {
    let length = 0;
    for (const roots of sets) {
      this.starts.set(roots, length);
      length += entryCount(roots);
    }
    this.bytes = math.complex.bytes * length;
    this.key = `twiddles${JSON.stringify(sets)}`;
  }

  /** The table on the device, or nothing if it is empty. */
  on(call: Call): Range | undefined {
    const { math } = this;
    return this.bytes === 0 ? undefined : math.table(call, math.complex, this.key, () => this.compute());
  }

  /**
   * One factor, as an expression. `power · t` must not exceed the period. `power` may name a variable, if the
   * set's powers count up from 0.
   */
  lookUp(table: Part, roots: Roots, power: number | string, t: Part): Source {
    const start = this.starts.get(roots) ?? 0;
    const isFixed = typeof power === 'number';
    const exponent = code`${power !== 1 && `${power}${isFixed ? 'u' : ''} * `}${t}`;
    if (roots.computed) return code`${rootByPolynomial(roots.period)}(${exponent})`;
    if (isDirect(roots)) {
      const offset = start + (isFixed ? roots.powers.indexOf(power) * roots.count : 0);
      return code`${table}(${offset > 0 && `${offset}u + `}${!isFixed && `${power} * ${roots.count}u + `}${t})`;
    }
    const { math } = this;
    const fine = fineLength(roots);
    return code`${fn(`root_of_${roots.period}`)`(k: u32) -> ${math.complex} {
      let coarse = ${table}(${start + fine}u + k / ${fine}u);
      let fine = ${table}(${start > 0 && `${start}u + `}k % ${fine}u);
      return ${math.sum('coarse', math.multiply('coarse', 'fine'))};
    }`}(${exponent})`;
  }

  private compute(): Float64Array {
    const data = new Float64Array(this.bytes / this.math.real.bytes);
    for (const [roots, start] of this.starts) {
      for (let index = entryCount(roots) - 1; index >= 0; index--)
        data.set(entry(roots, index), 2 * (start + index));
    }
    return data;
  }
}
