/** Seeded random WGSL whose every result is fixed by the specification, so that two compilers must agree exactly. */
import { wgsl } from 'impulse-gpu';
import { randomWords, wordSource } from '../../../support/data.js';

type Integer = 'u32' | 'i32';
type Scalar = Integer | 'bool';

const EDGES = [
  0, 1, 2, 3, 7, 31, 32, 33, 255, 256, 0xffff, 0x7fffffff, 0x80000000, 0x80000001, 0xfffffffe, 0xffffffff,
];

/** Words for arguments: every pair of edge cases, then random ones. */
export function argumentWords(seed: number): [Uint32Array, Uint32Array] {
  const pairs = EDGES.length ** 2;
  const [a, b] = [randomWords(pairs + 101, seed), randomWords(pairs + 101, seed + 1)];
  for (let k = 0; k < pairs; k++)
    [a[k], b[k]] = [EDGES[k % EDGES.length], EDGES[Math.floor(k / EDGES.length)]];
  return [a, b];
}

const Item = wgsl`struct Item { key: u32, pair: vec2i }`;
const tally = wgsl`var<private> tally: u32 = 5;`;

/** What a body may use besides its arguments `a` and `b`. */
export const DECLARATIONS = {
  Item,
  tally,
  TABLE: wgsl`const TABLE = array(3, 1, 4, 1, 5, 9, 2, 6);`,
  bump: wgsl`fn bump(cell: ptr<function, u32>, by: u32) -> u32 { *cell += by; ${tally} ^= *cell; return ${tally} >> 1; }`,
  pick: wgsl`fn pick(item: ${Item}, n: u32) -> i32 {
    for (var k = 0u; k < 3u; k++) { if ((n >> k) % 4u == 0u) { return item.pair[k & 1u]; } }
    return i32(item.key);
  }`,
};

export class RandomWgsl {
  private readonly next: () => number;
  private names = 0;

  constructor(seed: number) {
    this.next = wordSource(seed);
  }

  /** The statements of a function from `a: u32, b: u32` to `vec4u`. */
  body(): string {
    return `var x = a; var y = i32(b); var v = vec4u(a, b, a ^ b, 7u); var w = vec2i(y, 3);
      var few = array(a, b, 1u); var many: array<u32, 8>; var item = Item(b, w);
      ${this.statements(5, 2, false)}
      return vec4u(x + tally, u32(y) ^ item.key, few[0] + few[1] * few[2] + many[a % 8u] + many[b % 8u], u32(w.x - item.pair.y)) + v;`;
  }

  /** The same, but it sums elements of `source`, a range of `length`, at indices that follow `a` in various ways. */
  gatherer(length: number): string {
    const constant = (): string => `${this.among(1, 2, 3, 5, 64, 1000, 4096, 50_000)}u`;
    const index = (depth: number): string => {
      if (depth === 0) return this.among('a', 'a', 'j', `(${length}u - a)`);
      const of = (): string => index(depth - 1);
      return this.either(
        () => `(${of()} ${this.among('+', '-', '*', '/', '%', '&', '|', '^')} ${constant()})`,
        () => `(${of()} ${this.among('+', '-')} ${of()} / 8u)`,
        () => `(${of()} ${this.among('<<', '>>')} ${this.among(1, 2, 9)}u)`,
        () => `(${of()} & ~${this.among(3, 255, 12)}u)`,
        () => `(${of()} * 0xffffffffu + ${length}u)`,
        () => `${this.among('min', 'max')}(${of()}, ${of()})`,
        () => `u32(${this.among('min', 'max')}(i32(${of()}) - i32(${constant()}), 7) / 2)`,
        () => `select(${of()}, ${of()}, ${of()} ${this.among('<', '>=', '==', '!=')} ${of()})`,
      );
    };
    const read = (): string =>
      `{ let at = ${index(this.below(3))}; if (at < ${length}u) { sum = 3u * sum + source(at); } }`;
    const test = (): string =>
      `${index(1)} ${this.among('<', '<=', '>', '>=', '!=')} ${this.among(index(1), constant())}`;
    const statement = this.either(
      read,
      () => `if ((${test()}) ${this.among('&&', '||')} !(${test()})) ${read()} else ${read()}`,
      () => `if (${test()}) { return vec4u(1); } ${read()}`,
      () => `for (; j < a + 3u; j++) ${read()}`,
      () => `for (var k = 0; k < 3; k++) { ${read()} j -= 700u; if (${test()}) { break; } } ${read()}`,
    );
    return `var sum = 0u; var j = a; ${statement} return vec4u(sum);`;
  }

  private below(count: number): number {
    return this.next() % count;
  }

  private among<T>(...items: T[]): T {
    return items[this.below(items.length)];
  }

  private either(...makers: (() => string)[]): string {
    return this.among(...makers)();
  }

  private statements(count: number, depth: number, inLoop: boolean): string {
    return Array.from({ length: count }, () => this.statement(depth, inLoop)).join('\n');
  }

  private statement(depth: number, inLoop: boolean): string {
    const [u, i, test] = (['u32', 'i32', 'bool'] as const).map((type) => () => this.value(type, 1, 2));
    const assign = (): string => this.among('=', '+=', '-=', '*=', '/=', '%=', '^=', '|=', '&=');
    const block = (loop = inLoop): string => `{ ${this.statements(2, depth - 1, loop)} }`;
    const k = `k${this.names++}`;
    if (depth === 0 || this.below(2) === 0) {
      return this.either(
        () => `x ${assign()} ${this.value('u32', 1, 3)};`,
        () => `y ${assign()} ${this.value('i32', 1, 3)};`,
        () => `v ${assign()} ${this.value('u32', 4, 2)};`,
        () => `w ${assign()} ${this.value('i32', 2, 2)};`,
        () =>
          `${this.among(`few[${u()} % 3u]`, `many[${u()} & 7u]`, `v[${u()} % 4u]`, 'item.key', 'v.z')} ${assign()} ${u()};`,
        () => `item = Item(${u()}, ${this.value('i32', 2, 1)});`,
        () => `{ let ${k} = bump(&x, ${u()}); v.y += ${k}; }`,
        () => `{ let ${k} = &item.pair; (*${k}).y ${assign()} ${i()}; y--; }`,
        () => `if ${test()} { ${inLoop ? this.among('break', 'continue') : 'return v + x'}; }`,
      );
    }
    return this.either(
      () => `if ${test()} ${block()}`,
      () => `if ${test()} ${block()} else if ${test()} ${block()} else ${block()}`,
      () => `for (var ${k} = 0u; ${k} < ${u()} % 4u; ${k}++) { x += ${k}; ${block(true)} }`,
      () => `{ var ${k} = 0; while ${k} < 3 && (${test()}) { ${k}++; ${block(true)} } }`,
      () =>
        `{ var ${k} = 0; loop { let stride = 1 + (y & 1); ${block(true)} continuing { ${k} += stride; break if ${k} > 2; } } }`,
      () =>
        `switch ${u()} % 5u { case 0u, 3u: ${block()} default: ${block()} case 1: { if ${test()} { break; } ${block()} } }`,
    );
  }

  /** Never a constant expression, in which overflow and division by zero would be errors. */
  private value(type: Scalar, size: number, depth: number): string {
    const of = (kind: Scalar = type, count = size): string => this.value(kind, count, depth - 1);
    const named = (kind: string): string => (size === 1 ? kind : `vec${size}<${kind}>`);
    if (type === 'bool') {
      const kind = this.among<Integer>('u32', 'i32');
      const compare = (): string => `${of(kind)} ${this.among('<', '<=', '==', '!=', '>=', '>')} ${of(kind)}`;
      if (depth <= 0 || size > 1) return `(${compare()})`;
      return this.either(
        () => `(${compare()})`,
        () => `(${of()} ${this.among('&&', '||', '&', '|', '!=')} ${of()})`,
        () =>
          `(${of()} ${this.among('&&', '||')} ${of(kind)} * ${of(kind)} + 1 >= ${of(kind)} - ${of(kind)} / 3)`,
        () => `!${of()}`,
        () => `${this.among('any', 'all')}(${of('bool', 3)})`,
      );
    }
    if (depth <= 0) return this.leaf(type, size);
    const other = type === 'u32' ? 'i32' : 'u32';
    const arithmetic = (): string => this.among('+', '-', '*', '/', '%');
    return this.either(
      () => `(${of()} ${arithmetic()} ${of()} ${arithmetic()} ${of(type, 1)})`,
      () => `(${of()} ${arithmetic()} ${this.among('1', '2', '3', '16', '1000', '0x7fffffff', '(7 / 2)')})`,
      () => `(${of()} ${this.among('&', '|', '^')} ${of()})`,
      () => `(${of()} ${this.among('<<', '>>')} ${of('u32')})`,
      () => `(${type === 'i32' ? this.among('-', '~') : '~'}${of()})`,
      () => `${this.among('min', 'max')}(${of()}, ${of()})`,
      () => `clamp(${of()}, ${named(type)}(3), ${named(type)}(99999))`,
      () => `select(${of()}, ${of()}, ${of('bool', this.among(1, size))})`,
      () =>
        `${this.among('abs', 'countOneBits', 'countLeadingZeros', 'countTrailingZeros', 'firstLeadingBit', 'firstTrailingBit', 'reverseBits')}(${of()})`,
      // Fields stay inside the word, where drivers are dependable.
      () => `extractBits(${of()}, ${of('u32', 1)} % 16u, ${of('u32', 1)} % 17u)`,
      () => `insertBits(${of()}, ${of()}, ${of('u32', 1)} % 16u, ${of('u32', 1)} % 17u)`,
      () => `${this.among(named(type), `bitcast<${named(type)}>`)}(${of(other)})`,
      () => `${named(type)}(${of('bool')})`,
      () => `${named(type)}(${this.float(size, depth - 1)})`,
      () => (size === 1 ? this.scalarOnly(type, of) : this.vectorOnly(type, size, of)),
    );
  }

  private scalarOnly(type: Integer, of: (kind?: Scalar, count?: number) => string): string {
    return this.either(
      () => `dot(${of(type, 3)}, ${of(type, 3)})`,
      () => `${of(type, 4)}[${of('u32')} % 4u]`,
      () => `array(${of()}, 5, ${of()}, 6, 7)[${of('u32')} % 5u]`,
      () => `${type}(TABLE[${of('u32')} & 7u])`,
      () => `${type}(pick(item, ${of('u32')}))`,
      () => `dot4${type === 'u32' ? 'U' : 'I'}8Packed(${of('u32')}, ${of('u32')})`,
      () => `${type}(pack4x${type === 'u32' ? 'U' : 'I'}8${this.among('', 'Clamp')}(${of(type, 4)}))`,
    );
  }

  private vectorOnly(type: Integer, size: number, of: (kind?: Scalar, count?: number) => string): string {
    return this.either(
      () => `vec${size}(${of(type, 1)}, ${of(type, size - 1)})`,
      () => `vec${size}(${of(type, 1)})`,
      () => `${of(type, 4)}.${this.swizzle('rgba', size)}`,
      () => `unpack4x${type === 'u32' ? 'U' : 'I'}8(${of('u32', 1)}).${this.swizzle('xyzw', size)}`,
    );
  }

  /** Small multiples of a quarter, on which every operation here is exact however it is fused or reordered. */
  private float(size: number, depth: number): string {
    const name = size === 1 ? 'f32' : `vec${size}f`;
    const of = (): string =>
      `(${name}(${this.value('i32', size, depth - 1)} >> ${size === 1 ? '' : `vec${size}`}(26u)) * 0.25)`;
    const result = this.either(
      () => `${of()} * ${of()} - ${of()}`,
      () => `fma(${of()}, ${of()}, ${of()})`,
      () => `${this.among('floor', 'ceil', 'round', 'trunc', 'fract', 'sign', 'abs', 'saturate')}(${of()})`,
      () => `${this.among('min', 'max', 'step')}(${of()}, ${of()})`,
      () => `${of()} % 2`,
      () => `modf(${of()}).${this.among('whole', 'fract')}`,
      () => (size === 2 ? `mat2x2(${of()}, ${of()}) * ${of()}` : `quantizeToF16(${of()})`),
    );
    return `(${result}) * 16 + 4096`;
  }

  private swizzle(letters: string, size: number): string {
    return Array.from({ length: size }, () => letters[this.below(letters.length)]).join('');
  }

  private leaf(type: Integer, size: number): string {
    if (size > 1) return type === 'u32' ? `v.${this.swizzle('xyzw', size)}` : `w.${this.swizzle('xy', size)}`;
    return type === 'u32'
      ? this.among('a', 'b', 'x', 'v.w', 'few[1]', 'item.key', 'tally')
      : this.among('y', 'i32(a)', 'w.x', 'item.pair.y');
  }
}
