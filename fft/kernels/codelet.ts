/** Small DFTs as straight-line WGSL, made by running the textbook algorithms on names in place of numbers. */
import { gcd, times } from '../../src/core/math.js';
import { fn } from '../../src/codegen/code.js';
import type { Source } from '../../src/codegen/source.js';
import { primeFactors } from '../math/factors.js';
import { rootOfUnity } from '../math/roots.js';

/** Nine digits identify an f32. */
const literal = (value: number): string => Math.fround(value).toPrecision(9);

/** `z`, which must be a name, times exp(-2πi·k/n), with no multiplication by 0 or 1. */
export function rotated(z: string, k: number, n: number): string {
  const [re, im] = rootOfUnity(k, n);
  if ((4 * k) % n === 0)
    return [z, `vec2f(${z}.y, -${z}.x)`, `-${z}`, `vec2f(-${z}.y, ${z}.x)`][((4 * k) / n) % 4];
  const turned = im < 0 ? `vec2f(${z}.y, -${z}.x)` : `vec2f(-${z}.y, ${z}.x)`;
  if ((8 * k) % n === 0) return `${literal(Math.SQRT1_2)} * (${turned} ${re < 0 ? '-' : '+'} ${z})`;
  return `${literal(re)} * ${z} + ${literal(Math.abs(im))} * ${turned}`;
}

/** `fn(x: array<vec2f, n>) -> array<vec2f, n>`: the forward DFT. */
export function codelet(n: number): Source {
  const writer = new CodeletWriter();
  const outputs = writer.dft(times(n, (j) => `x[${j}]`));
  return fn(`dft${n}`)`(x: array<vec2f, ${n}>) -> array<vec2f, ${n}> {
    ${writer.statements}
    return array(${outputs.join(', ')});
  }`;
}

class CodeletWriter {
  readonly statements: string[] = [];

  dft(x: readonly string[]): readonly string[] {
    const n = x.length;
    if (n === 1) return x;
    if (n === 2) return [this.name(`${x[0]} + ${x[1]}`), this.name(`${x[0]} - ${x[1]}`)];
    const [prime, ...others] = primeFactors(n);
    if (others.length === 0) return this.oddPrime(x);
    const power = gcd(n, prime ** others.length * prime);
    if (power < n) return this.primeFactor(x, power, n / power);
    const rows = prime === 2 && n > 4 ? 4 : prime;
    return this.cooleyTukey(x, rows, n / rows);
  }

  private name(expression: string): string {
    if (/^(t\d+|x\[\d+\])$/.test(expression)) return expression;
    const name = `t${this.statements.length}`;
    this.statements.push(`let ${name} = ${expression};`);
    return name;
  }

  /** Inputs j and n - j share a cosine and have opposite sines, which quarters the multiplications. */
  private oddPrime(x: readonly string[]): string[] {
    const n = x.length;
    const half = (n - 1) / 2;
    const sums = times(half, (j) => this.name(`${x[j + 1]} + ${x[n - j - 1]}`));
    const differences = times(half, (j) => this.name(`${x[j + 1]} - ${x[n - j - 1]}`));
    const outputs = [this.name([x[0], ...sums].join(' + '))];
    for (let k = 1; k <= half; k++) {
      const weigh = (terms: string[], part: 0 | 1): string =>
        terms
          .map((term, j) => `${literal(rootOfUnity((j + 1) * k, n)[part])} * ${term}`)
          .join(' + ')
          .replaceAll('+ -', '- ');
      const even = this.name(`${weigh(sums, 0)} + ${x[0]}`);
      const odd = this.name(rotated(this.name(weigh(differences, 1)), 3, 4));
      outputs[k] = this.name(`${even} + ${odd}`);
      outputs[n - k] = this.name(`${even} - ${odd}`);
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
      this.dft(times(columns, (c) => this.name(rotated(inner[c][r], r * c, n)))),
    );
    return times(n, (k) => outer[k % rows][Math.floor(k / rows)]);
  }
}
