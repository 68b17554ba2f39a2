import * as impulse from 'impulse-gpu';
import {
  bool,
  complex,
  counting,
  divides,
  f32,
  functor,
  i32,
  less,
  map,
  maximum,
  plus,
  reduce,
  struct,
  transform,
  u32,
  wgsl,
  zip,
} from 'impulse-gpu';
import { expect, test } from 'vitest';
import { expectRejection, expectThrow, suiteContext } from '../../support/contexts.js';
import { expectSame } from '../../support/data.js';

const gpu = await suiteContext();

async function evaluate(range: impulse.Readable): Promise<ArrayLike<unknown>> {
  const result = gpu.vector(range.type, range.length);
  impulse.copy(range, result);
  return (await result.read()) as ArrayLike<unknown>;
}

const x = gpu.vector(f32, [1, 2, 3]);

test('new values, Scalars, vectors and offsets compile nothing', async () => {
  const scaled = (a: number, total: impulse.Scalar, table: impulse.Readable) =>
    map(x, functor({ v: f32 }, f32)`${f32(a)} * v + ${total} + ${table}(0)`);
  expectSame(await evaluate(scaled(2, reduce(x), impulse.slice(gpu.vector(f32, [10, 20]), 0))), [18, 20, 22]);
  const { pipelines } = gpu.stats;
  expectSame(
    await evaluate(scaled(3, reduce(x, { init: 1 }), impulse.slice(gpu.vector(f32, [30, 40, 50]), 1))),
    [50, 53, 56],
  );
  expect(gpu.stats.pipelines).toBe(pipelines);
});

test('one template keeps its values apart, whether or not they are the same object', async () => {
  const mix = (a: impulse.TypedValue, b: impulse.TypedValue) =>
    map(x, functor({ v: f32 }, f32)`${a} * v + ${b}`);
  const two = f32(2);
  expectSame(await evaluate(mix(two, two)), [4, 6, 8]);
  expectSame(await evaluate(mix(two, f32(5))), [7, 9, 11]);
  const shift = (by: number) => functor({ v: f32 }, f32)`v * 10 + ${f32(by)}`;
  expectSame(await evaluate(map(map(x, shift(1)), shift(2))), [112, 212, 312]);
});

test('one template serves different types', async () => {
  const half = <T extends impulse.F32 | impulse.U32>(type: T) => functor({ v: type }, type)`v / 2`;
  expectSame(await evaluate(map(x, half(f32))), [0.5, 1, 1.5]);
  expectSame(await evaluate(map(counting(u32, 3), half(u32))), [0, 0, 1]);
});

test('a body may be statements, and comments do not decide which it is', async () => {
  const factorial = functor({ n: f32 }, f32)`
    var product = 1.0;
    for (var k = 2.0; k <= n; k += 1) { product *= k; }
    return product;`;
  expectSame(await evaluate(map(x, factorial)), [1, 2, 6]);
  expectSame(
    await evaluate(map(x, functor({ v: f32 }, f32)`v /* a; /* b; */ c; */ + 1 // one more; no less`)),
    [2, 3, 4],
  );
});

test('functors, built-ins, types, struct values and fragments interpolate', async () => {
  const Line = struct({ slope: f32, flip: bool });
  const ten = wgsl`const TEN = 10.0;`;
  const apply = wgsl`
    // A comment may come first.
    fn apply(line: ${Line}, v: f32) -> f32 { return select(1.0, -1.0, line.flip) * line.slope * v + ${ten}; }`;
  const inner = functor({ v: f32 }, f32)`${apply}(${Line({ slope: 2, flip: true })}, v)`;
  const outer = functor(
    { v: f32 },
    f32,
  )`${maximum}(${inner}(v), ${ten} / 2) + f32(${plus.of(u32)}(1, 2)) * ${wgsl`(1 + 1)`}`;
  expectSame(await evaluate(map(x, outer)), [14, 12, 11]);
});

test('a user’s names never collide with generated ones, or with one another’s', async () => {
  const [first, second] = [wgsl`fn main() -> f32 { return 1; }`, wgsl`fn main() -> f32 { return 2; }`];
  const f = functor({ params_0: f32 }, f32)`
    let load_0 = ${first}();
    let main_1 = ${second}();
    let functor_0 = ${x}(2);
    return params_0 + load_0 + main_1 + functor_0 + ${second}() + ${x}(0) + ${f32(100)};`;
  expectSame(await evaluate(map(x, f)), [110, 111, 112]);
});

test('text and bare numbers are refused, with what to write', () => {
  const tag = functor({ v: f32 }, f32);
  expectThrow(() => tag`v * ${2 as never}`, 'invalid-argument', /\$\{f32\(2\)\}/);
  expectThrow(() => tag`v ${'* 2' as never}`, 'invalid-argument', /never becomes code/);
  expectThrow(() => tag('v * 2' as never), 'invalid-argument', /template tag/);
  expectThrow(() => tag(['v * 2'] as never), 'invalid-argument', /template tag/);
  expectThrow(() => functor({ 'v: f32) {': f32 }), 'invalid-argument');
  expectThrow(() => wgsl`const A = 1; const B = A;`, 'invalid-argument', /each declaration/);
  expectThrow(
    () => transform(x, x, ((v: number) => v) as never),
    'invalid-argument',
    /a JavaScript function; pass a functor/,
  );
});

test('a compile error gives the user’s own line', async () => {
  const y = gpu.vector(f32, 3);
  transform(
    x,
    y,
    functor({ v: f32 }, f32)`
    let a = v * ${f32(2)};
    let b = a + ${f32(1)} + missing;
    return b;`,
  );
  await expectRejection(
    y.read(),
    'shader',
    /^transform: .*missing.*\nFix line 3 of functor\(\{ v: f32 \}, f32\):\n {2}let b = a \+ \$\{…\} \+ missing;$/s,
  );
  const helper = wgsl`fn helper() -> f32 {
    return 1u;
  }`;
  await expectRejection(
    reduce(map(x, functor({ v: f32 }, f32)`${helper}()`)),
    'shader',
    /line 2 of a wgsl fragment:\n {2}return 1u;/,
  );
  await expectRejection(reduce(map(x, functor({ v: f32 }, f32)`let a = v;`)), 'shader', /let a = v;/);
});

const INTEGER_CASES = {
  plus: (a, b) => a + b,
  minus: (a, b) => a - b,
  multiplies: (a, b) => a * b,
  divides: (a, b) => Math.trunc(a / b),
  modulus: (a, b) => a % b,
  bitAnd: (a, b) => a & b,
  bitOr: (a, b) => a | b,
  bitXor: (a, b) => a ^ b,
  minimum: (a, b) => Math.min(a, b),
  maximum: (a, b) => Math.max(a, b),
} satisfies Record<string, (a: number, b: number) => number>;

test.each(Object.entries(INTEGER_CASES))('%s', async (name, reference) => {
  const [a, b] = [Int32Array.of(7, -7, 12, 3), Int32Array.of(2, 2, -5, 3)];
  const results = await evaluate(
    map(zip(gpu.vector(i32, a), gpu.vector(i32, b)), impulse[name as keyof typeof INTEGER_CASES]),
  );
  expectSame(
    results,
    a.map((v, i) => reference(v, b[i])),
  );
});

const COMPARISONS = {
  less: (a, b) => a < b,
  lessEqual: (a, b) => a <= b,
  greater: (a, b) => a > b,
  greaterEqual: (a, b) => a >= b,
  equalTo: (a, b) => a === b,
  notEqualTo: (a, b) => a !== b,
} satisfies Record<string, (a: number, b: number) => boolean>;

test.each(Object.entries(COMPARISONS))('%s follows IEEE 754', async (name, reference) => {
  const values = [-Infinity, -1, -0, 0, 1e-45, 2, Infinity, NaN];
  const [a, b] = [values.flatMap((v) => values.map(() => v)), values.flatMap(() => values)];
  const results = await evaluate(
    map(zip(gpu.vector(f32, a), gpu.vector(f32, b)), impulse[name as keyof typeof COMPARISONS]),
  );
  expectSame(
    results,
    a.map((v, i) => reference(v, b[i])),
  );
});

test('unary, logical and complex built-ins', async () => {
  const n = gpu.vector(u32, [0, 5]);
  expectSame(await evaluate(map(n, impulse.negate)), [0, 2 ** 32 - 5]);
  expectSame(await evaluate(map(n, impulse.bitNot)), [2 ** 32 - 1, 2 ** 32 - 6]);
  const [p, q] = [gpu.vector(bool, [true, true, false]), gpu.vector(bool, [true, false, false])];
  expectSame(await evaluate(map(zip(p, q), impulse.logicalAnd)), [true, false, false]);
  expectSame(await evaluate(map(map(zip(p, q), impulse.logicalOr), impulse.logicalNot)), [
    false,
    false,
    true,
  ]);
  const [z, w] = [gpu.vector(complex(f32), [-4e30, 8e30]), gpu.vector(complex(f32), [2e30, 2e30])];
  const quotient = await evaluate(map(zip(z, w), divides));
  [1, 3].forEach((part, k) => expect(quotient[k]).toBeCloseTo(part, 5));
  expectThrow(() => reduce(p), 'type-mismatch', /plus is not defined for bool/);
  expectThrow(() => map(x, less as never), 'type-mismatch');
});

test('comparisons of composites go member by member, and serve as predicates', async () => {
  const points = gpu.vector(impulse.vec3(f32), [1, 2, 3, 1, 2, 4, 1, NaN, 0, 0, 9, 9]);
  const below = functor({ p: impulse.vec3(f32) }, bool)`${less}(p, vec3f(1, 2, 4))`;
  expect(await impulse.copyIf(points, gpu.vector(points.type, 4), below)).toBe(2);
});
