/** Small DFTs as straight-line WGSL, made by running the textbook algorithms on names in place of numbers. */
import { gcd, times } from '../../src/core/math.js';
import { code, fn } from '../../src/codegen/code.js';
import type { Part, Source } from '../../src/codegen/source.js';
import type { Arithmetic } from '../math/arithmetic.js';
import { primeFactors } from '../math/factors.js';
import { rootOfUnity } from '../math/roots.js';

/** `z`, which must be a name, times exp(-2πi·k/n), with no multiplication by 0 or 1. */
export function rotated(math: Arithmetic, z: string, k: number, n: number): Part {
  if ((4 * k) % n === 0) return math.quarterTurns(z, (-4 * k) / n);
  const [re, im] = rootOfUnity(k, n);
  const turned = math.quarterTurns(z, Math.sign(im));
  if ((8 * k) % n !== 0) return math.sum(math.times(re, z), math.times(Math.abs(im), turned));
  return math.times(Math.SQRT1_2, code`(${re < 0 ? math.difference(turned, z) : math.sum(turned, z)})`);
}

/** `fn(x: array<complex, n>) -> array<complex, n>`: the forward DFT. */
export function codelet(math: Arithmetic, n: number): Source {
  const writer = new CodeletWriter(math);
  const outputs = writer.dft(times(n, (j) => `x[${j}]`));
  return fn(`dft${n}`)`(x: array<${math.complex}, ${n}>) -> array<${math.complex}, ${n}> {
    ${writer.statements}
    return array(${outputs.join(', ')});
  }`;
}

/** The statements of the same DFT, of the array named `x`. What `use` makes of each result follows the one that gives it. */
export function inlineCodelet(
  math: Arithmetic,
  n: number,
  x: string,
  use: (k: number, result: string) => Part,
): Part {
  const writer = new CodeletWriter(math);
  const outputs = writer.dft(times(n, (j) => `${x}[${j}]`));
  return writer.statements.map((statement, at) => {
    const k = outputs.indexOf(nameOf(at));
    return [statement, k >= 0 && use(k, outputs[k])];
  });
}

const nameOf = (statement: number): string => `t${statement}`;

class CodeletWriter {
  readonly statements: Part[] = [];

  constructor(private readonly math: Arithmetic) {}

  dft(x: readonly string[]): readonly string[] {
    const n = x.length;
    if (n === 1) return x;
    if (n === 2) return this.sumAndDifference(x[0], x[1]);
    const [prime, ...others] = primeFactors(n);
    if (others.length === 0) return this.oddPrime(x);
    const power = gcd(n, prime ** others.length * prime);
    if (power < n) return this.primeFactor(x, power, n / power);
    const rows = prime === 2 && n > 4 ? 4 : prime;
    return this.cooleyTukey(x, rows, n / rows);
  }

  /** An expression that is a string is a name already. */
  private name(expression: Part): string {
    if (typeof expression === 'string') return expression;
    const name = nameOf(this.statements.length);
    this.statements.push(code`let ${name} = ${expression};`);
    return name;
  }

  private sumAndDifference(a: string, b: string): [string, string] {
    return [this.name(this.math.sum(a, b)), this.name(this.math.difference(a, b))];
  }

  /** Inputs j and n - j share a cosine and have opposite sines, which quarters the multiplications. */
  private oddPrime(x: readonly string[]): string[] {
    const { math } = this;
    const n = x.length;
    const pairs = times((n - 1) / 2, (j) => this.sumAndDifference(x[j + 1], x[n - j - 1]));
    const outputs = [this.name(pairs.reduce<Part>((total, [sum]) => math.sum(total, sum), x[0]))];
    for (let k = 1; k <= pairs.length; k++) {
      // The sums are weighted by the real parts of the roots, and the differences by the imaginary parts.
      const weighted = (part: 0 | 1): Part =>
        pairs.reduce<Part>((total, pair, j) => {
          const weight = rootOfUnity((j + 1) * k, n)[part];
          if (j === 0) return math.times(weight, pair[part]);
          const term = math.times(Math.abs(weight), pair[part]);
          return weight < 0 ? math.difference(total, term) : math.sum(total, term);
        }, undefined);
      const even = this.name(math.sum(weighted(0), x[0]));
      const odd = this.name(math.quarterTurns(this.name(weighted(1)), 1));
      [outputs[k], outputs[n - k]] = this.sumAndDifference(even, odd);
    }
    return outputs;
  }

  /** Good and Thomas: coprime factors need no twiddles between them. */
  private primeFactor(x: readonly string[], rows: number, columns: number): string[] {
    const n = x.length;
    const inner = times(columns, (c) => this.dft(times(rows, (r) => x[(r * columns + c * rows) % n])));
    const outer = times(rows, (r) => this.dft(times(columns, (c) => inner[c][r])));
    return times(n, (k) => outer[k % rows][k % columns]);
  }

  private cooleyTukey(x: readonly string[], rows: number, columns: number): string[] {
    const n = x.length;
    const inner = times(columns, (c) => this.dft(times(rows, (r) => x[r * columns + c])));
    const outer = times(rows, (r) =>
      this.dft(times(columns, (c) => this.name(rotated(this.math, inner[c][r], r * c, n)))),
    );
    return times(n, (k) => outer[k % rows][Math.floor(k / rows)]);
  }
}
