import { describe, expect, test } from 'vitest';
import { wgsl } from 'impulse-gpu';
import { expectRejection, suiteContext } from '../../../support/contexts.js';
import { bitsOf, expectSame, randomFloats } from '../../../support/data.js';
import { evaluate, fragmentOf } from './differential.js';

const [host, dawn] = [await suiteContext({ backend: 'host' }), await suiteContext({ backend: 'webgpu' })];

const ONE = [[3], [0]];

/** Runs the expressions, in one kernel, with `x` and `y` in (-1, 1) and vectors and a matrix made from them. */
async function expectLikeDawn(expressions: string[], type: 'f32' | 'u32', tolerance = 0): Promise<void> {
  const args = [1, 2].map((seed) => bitsOf(randomFloats(64, seed)));
  const cases = expressions.map((each, k) => `case ${k}: { return vec4u(bitcast<u32>(${type}(${each}))); }`);
  const body = `let x = bitcast<f32>(a); let y = bitcast<f32>(b & ~0xffu);
    let p = vec3(x, y, 0.5); let q = vec3(y, -0.25, x); let m = mat3x3(p, q, p * q + 1);
    switch b & 0xffu { ${cases.join('\n')} default: { return vec4u(); } }`;
  const all = [
    expressions.flatMap(() => [...args[0]]),
    expressions.flatMap((_, k) => [...args[1].map((b) => (b & ~0xff) | k)]),
  ];
  const [actual, expected] = [await evaluate(host, body, all), await evaluate(dawn, body, all)].map(
    (words) => (type === 'f32' ? new Float32Array(words.buffer) : words),
  );
  const wrong = expressions.filter((_, k) =>
    expected
      .subarray(256 * k, 256 * (k + 1))
      .some((value, i) => !(Math.abs(actual[256 * k + i] - value) <= tolerance * (1 + Math.abs(value)))),
  );
  expect(wrong).toEqual([]);
}

describe('as on Dawn', () => {
  test('constant expressions and literals', () =>
    expectLikeDawn(
      [
        ...[
          '0x1.8p3',
          '0X.8p1f',
          '1e3',
          '2.f',
          '.5 * 8',
          '0xffu',
          '0xFf',
          '7 / 2',
          '-7 % 4 + 9',
          '7.0 / 2 * 2',
        ],
        ...[
          '(1 << 40) >> 38',
          '3000000000',
          '0x7fffffffffffffff / 0x100000000000',
          'i32(-2147483648) == -2147483647 - 1',
        ],
        ...[
          'array(1, 2)[1]-1',
          'array<vec2<u32>, 1 + 1>()[1].y + 4',
          'max(1, 2.5) * 2',
          'sqrt(16)',
          'abs(-3)',
          'sign(-3) + 2',
        ],
        ...[
          '(16777217.0 - 16777216.0) * 5',
          'vec2(1, 2.0).x',
          'select(1, 2, true && !false)',
          'bitcast<u32>(1.0f)',
          'bitcast<u32>(-1)',
        ],
        ...[
          'round(2.5) + round(3.5)',
          'countOneBits(255)',
          'determinant(mat2x2(4f, 1, 2, 3))',
          'ldexp(1.5, 3)',
          'vec3().z + 1u',
        ],
        ...[
          'a < b || b > a',
          'x < 2 && a / 2 < b',
          'a == b * 2 + 1',
          'select(a, b, (x < y)) >= b',
          'a < (b >> 1) /* a<b // */',
          'a < b << 1',
          'u32(x * 1e12) >> 8',
          'i32(x * 1e12) >> 8',
        ],
      ],
      'u32',
    ));

  test('packing and exponents', () =>
    expectLikeDawn(
      [
        ...['snorm', 'unorm'].flatMap((norm) => [
          `pack4x8${norm}(vec4(p, 2))`,
          `pack2x16${norm}(vec2(x, -3))`,
        ]),
        ...[
          'pack2x16float(unpack2x16float((a & 0xb3ffb3ffu) | 0x4000400u))',
          'frexp(x).exp',
          'frexp(p).exp.y',
        ],
        ...['bitcast<u32>(frexp(x).fract)', 'bitcast<u32>(ldexp(x, i32(a % 64u) - 32))'],
      ],
      'u32',
    ));

  test('numeric and geometric built-ins', () =>
    expectLikeDawn(
      [
        ...'sin cos tan asin acos atan sinh cosh tanh asinh exp exp2 degrees radians'
          .split(' ')
          .map((name) => `${name}(x)`),
        ...'acosh log log2 sqrt inverseSqrt'.split(' ').map((name) => `${name}(x + 2.5)`),
        ...[
          'atanh(x / 2)',
          'atan2(x, y)',
          'pow(x + 2, y)',
          'mix(p, q, x).z',
          'mix(p, q, q).y',
          'smoothstep(-0.5, 0.5, x)',
        ],
        ...[
          'length(p)',
          'length(x)',
          'distance(p, q)',
          'normalize(p).y',
          'dot(cross(p, q), vec3(1, 2, 3))',
          'reflect(p, q).x',
        ],
        ...[
          'refract(normalize(p), normalize(q), 0.7).z',
          'faceForward(p, p, q).x',
          'determinant(m)',
          'transpose(m)[a % 3u].y',
        ],
        ...[
          '(m * p).y',
          '(p * m).y',
          '(m * mat2x3(p, q))[1].z',
          '(2 * m - m + m * x)[2][1]',
          'clamp(x, -0.25, 0.5)',
        ],
        ...['unpack4x8snorm(a).y', 'unpack4x8unorm(a).w', 'unpack2x16snorm(a).x', 'unpack2x16unorm(a).y'],
      ],
      'f32',
      1e-3,
    ));

  test.each([
    'let c = a +;',
    'let c = a + 1.5f;',
    'let c = missing(a);',
    'let c: f32 = a;',
    'let c = a & b + 1;',
    'let c = a & b == 1;',
    'let c = a < 1 && b < 1 || a < b;',
    'let c = vec2(a, b).z;',
    'let c = vec3u(a, b);',
    'let c = array(a, b)[2];',
    'let c = a / 0;',
    'let c = a << 32;',
    'let c: u32 = -1;',
    'let c = 1e39f;',
    'let c = -a;',
    'let c = sqrt(a);',
    'let c = 1h;',
    'const c = a;',
    'let c = 1; let c = 2;',
    'let c = 1; c = 2;',
    'a++;',
    'min(a, b);',
    'if a { }',
    'if false { let c = a + true; }',
    'break;',
    'return a;',
    'loop { }',
    'var c = vec2u(); c.xy.x.y = 1;',
    'switch a { case 1: { } }',
    'switch a { case 1, 1: { } default: { } }',
    'const_assert 1 > 2;',
  ])('`%s` is a shader error on the user’s line', async (statement) => {
    for (const gpu of [dawn, host])
      await expectRejection(
        evaluate(gpu, `let fine = 1;\n${statement}\nreturn vec4u();`, ONE),
        'shader',
        /line 3 of a wgsl fragment/,
      );
  });

  test('a missing return, and an error in a function that is never run', async () => {
    const unused = wgsl`fn unused() -> u32 { return 1.5; }`;
    for (const gpu of [dawn, host]) {
      await expectRejection(evaluate(gpu, 'if true { return vec4u(); }', ONE), 'shader', /missing return/);
      await expectRejection(
        evaluate(gpu, 'if false { _ = unused(); } return vec4u();', ONE, { unused }),
        'shader',
        /return 1.5/,
      );
    }
  });
});

test('floats round after every operation, and keep NaN payloads when moved', async () => {
  const [a, b] = [randomFloats(999, 1), randomFloats(999, 2)];
  const body = `let x = bitcast<f32>(a); let y = bitcast<f32>(b);
    var nan = array(bitcast<f32>(0x7f800001u + (a >> 12)), x);
    return bitcast<vec4u>(vec4(x * y + x, sqrt(abs(x / y)), max(nan[0], y), select(nan[1], nan[u32(y > 2)], x < 2)));`;
  const { fround } = Math;
  const expected = Array.from(a).flatMap((x, k) => [
    ...bitsOf(Float32Array.of(fround(x * b[k]) + x, Math.sqrt(Math.abs(fround(x / b[k]))), b[k])),
    0x7f800001 + (bitsOf(a)[k] >>> 12),
  ]);
  expectSame(await evaluate(host, body, [bitsOf(a), bitsOf(b)]), expected);
});

test('a tower of functions that would double at each inlining is compiled as calls', async () => {
  let tower = wgsl`fn level(x: u32) -> vec2u { return vec2u(3u * x + 1u, 1u); }`;
  for (let level = 0; level < 20; level++)
    tower = wgsl`fn level(x: u32) -> vec2u { let p = ${tower}(x); return ${tower}(p.x) + vec2u(0u, p.y); }`;
  let x = 3;
  for (let k = 0; k < 2 ** 20; k++) x = (3 * x + 1) >>> 0;
  expectSame(await evaluate(host, 'return tower(a).xyxy;', ONE, { tower }), [x, 2 ** 20, x, 2 ** 20]);
});

test.each([
  ['workgroupBarrier();', /'workgroupBarrier' needs a GPU/],
  ['storageBarrier();', /'storageBarrier'/],
  ['_ = subgroupAdd(a);', /'subgroupAdd'/],
  ['_ = textureDimensions(a);', /'textureDimensions'/],
  ['tile[0] = a;', /workgroup memory/],
])('`%s` is refused by name', (statement, message) =>
  expectRejection(
    evaluate(host, `${statement} return vec4u();`, ONE, { tile: wgsl`var<workgroup> tile: array<u32, 4>;` }),
    'unsupported',
    message,
  ),
);

test.each([
  ['size', `_ = a; `.repeat(200_000)],
  ['parentheses', `_ = ${'('.repeat(5000)}a${')'.repeat(5000)};`],
  ['blocks', '{'.repeat(5000) + '}'.repeat(5000)],
  ['members', `_ = vec2u(a)${'.xy'.repeat(5000)};`],
  ['templates', `var c: ${'array<'.repeat(5000)}u32${', 1>'.repeat(5000)};`],
  ['array length', 'var c: array<array<u32, 60000>, 60000>;'],
])('source past the limit on %s is refused', (_, statement) =>
  expectRejection(evaluate(host, `${statement} return vec4u();`, ONE), 'limit-exceeded'),
);

test('calls nested past the limit are refused, and a long sum is not', async () => {
  let deep = fragmentOf('fn deep(x: u32) -> u32 { return x; }');
  for (let level = 0; level < 60; level++)
    deep = wgsl`fn deep(x: u32) -> u32 { if x > 0 { if x > 1 { if x > 2 { if x > 3 { if x > 4 { return ${deep}(x + 1); } } } } } return 0; }`;
  await expectRejection(evaluate(host, 'return vec4u(deep(a));', ONE, { deep }), 'limit-exceeded', /depth/);
  expectSame(await evaluate(host, `return vec4u(b${' + a'.repeat(3000)});`, ONE), [9000, 9000, 9000, 9000]);
});
