import {
  atomics,
  bool,
  complex,
  convert,
  counting,
  divides,
  f16,
  f32,
  f64,
  forEach,
  functor,
  i32,
  i64,
  kernel,
  less,
  maximum,
  modulus,
  multiplies,
  notFn,
  plus,
  reduce,
  squareRoot,
  struct,
  transform,
  tuple,
  u8,
  u32,
  u64,
  vec2,
  vec3,
  wgsl,
  workgroupReduce,
  writer,
  zip,
} from 'impulse-gpu';
import { fftPlan } from 'impulse-gpu/fft';
import { toFunctor } from 'impulse-gpu/typegpu';
import { d, tgpu } from 'typegpu';
import { expect, test } from 'vitest';
import { describeKernels, expectRejection, expectThrow, FULL_SIZE } from '../../support/contexts.js';
import { applied, template } from '../../support/templates.js';

const c64 = complex(f64);
const Pair = struct({ sum: f64, count: i64 });
const ARGS = { a: f64, b: f64, k: i64, u: u64, x: f32, n: u32, z: c64, v: vec3(f64), p: Pair };
const VALUES = [
  1.5,
  2.25,
  -5n,
  2n ** 63n + 9n,
  0.5,
  33,
  { re: 1, im: 2 },
  [1, 2, 3],
  { sum: 0.1, count: 7n },
];

const RESULTS = [
  ['a + b * 2 - -a / 4', f64, 1.5 + 2.25 * 2 + 1.5 / 4],
  ['a--b', f64, 3.75],
  ['(a + 0.1) * (1.0 / 3.0) + 1 / 2', f64, 1.6 * (1 / 3)],
  ['1e300', f64, 1e300],
  ['a * 0x1.8p-2 + sqrt(2.0)', f64, 1.5 * 0.375 + Math.SQRT2],
  ['max(-a, b) + min(a, 0.1) + abs(-b) + clamp(a, 0, 1) + sqrt(b)', f64, 2.25 + 0.1 + 2.25 + 1 + 1.5],
  ['a * select(0.1, select(0.2, 0.3, n > 1), a < b) + select(a, 0.1, true)', f64, 1.5 * 0.3 + 0.1],
  ['7.5 % b', f64, 0.75],
  ['f64(x) + f64(k) + f64(n) + f64(sin(x * 0)) + f64(0.1)', f64, 28.6],
  ['f32(a * b) + x', f32, 3.875],
  ['i64(b * -2) + i64(u32(k) & 1) + i64(u)', i64, -4n + 1n + 9n - 2n ** 63n],
  ['9007199254740993 + k', i64, 9007199254740988n],
  ['-9223372036854775808', i64, -(2n ** 63n)],
  [
    '(u >> n) + (u << 1) + (1 << u64(n)) + (u & 0xff) + (0xffffffffffffffff % u)',
    u64,
    2n ** 30n + 18n + 2n ** 33n + 9n + 2n ** 63n - 10n,
  ],
  ['k >> 1u', i64, -3n],
  ['k < 0 && u > 1 && a != b && !(a >= b)', bool, true],
  [
    'let nan = (a - a) / (a - a); return nan != nan && !(nan <= a) && !(nan == nan) && max(nan, a) == a;',
    bool,
    true,
  ],
  [
    'var s: f64 = 0.1; for (var i = i64(0); i < 3; i++) { s += a; } s *= 2; return s;',
    f64,
    (0.1 + 1.5 + 1.5 + 1.5) * 2,
  ],
  ['const c = 0.1; const d: f64 = c * 2; const e = d + 1; return e + c;', f64, 1.3],
  [
    'var s = a; { let s = x; let a = s + s; } loop { s -= 1; continuing { break if s < 0; } } return s;',
    f64,
    -0.5,
  ],
  [
    'var s = k; switch n { case 1, 2: { s = 0; } case 33, default { s--; } } while s < 0 { s += 4; } return s;',
    i64,
    2n,
  ],
  [
    'var t = array<f64, 2>(0.1, a); let q = &t[1]; *q += t[0]; t[n - 33] /= 2; return t[0] + *q;',
    f64,
    0.05 + 1.6,
  ],
  ['var t = array(array(k, 2), array(k, k)); (t[0][1])++; return t[0][1] * t[1][0];', i64, -15n],
  ['var q = p; q.sum += a; q.count <<= 40; return q;', Pair, { sum: 1.6, count: 7n << 40n }],
  ['(z * z + 1) / 2 - z / z', c64, { re: -2, im: 2 }],
  ['var w = -z; w.x += 0.1; w *= a; return select(z, w, w != z);', c64, { re: -0.9 * 1.5, im: -3 }],
  ['select(v * v + 0.1, max(-v, -2), v > vec3<f64>(1, 1, 9))', vec3(f64), [1.1, -2, 9.1]],
  ['a /* + k */ + // b\n b', f64, 3.75],
  // Work on the words.
  ['k.x + k[1] + (u >> vec2u(31u)).y + countOneBits(u).x', u32, 2 ** 32 - 6 + 1 + 2],
  ['a ^ vec2u(0u, 0x80000000u)', f64, -1.5],
  ['vec2u(u) + 1', u64, 2n ** 63n + 2n ** 32n + 10n],
  [
    'let nan = f64(1u, 0x7ff80000u); return all(nan == nan) && any((a - a) != -(a - a)) && (a == b).x;',
    bool,
    true,
  ],
  ['a', u64, 0x3ff8000000000000n],
  ['bitcast<vec2i>(k).y', i32, -1],
];

const REFUSED = [
  ['sin(a)', /'sin' is not defined for f64/],
  ['floor(v).x', /'floor' is not defined for vec3\(f64\)/],
  ['f64(dot(k, k))', /'dot'/],
  ['a * x', /cannot mix f64 and f32; convert one of them, as in f64\(x\)/],
  ['k + a', /cannot mix i64 and f64/],
  ['f64(k < u)', /cannot mix i64 and u64/],
  ['a * vec2u(2u)', /vec2u\(x\) to work on the words/],
  ['a << 1', /'<<' is not defined for f64/],
  ['f64(k + 0.5)', /float literal/],
  ['f64(u + -1)', /-1 is out of the range of u64/],
  ['f64(k << 64)', /shifted by 64/],
  ['f64(vec2f(a).x)', /two numbers/],
  ['f64(vec2f(x))', /takes a number/],
  ['k + 1', /i64 is given where f64 is needed/],
  ['x', /f32 is given where f64 is needed/],
  ['countOneBits(a)', /two words/],
  ['f64(z < z)', /complex\(f64\)/],
  ['a + 1.0 / 0.0', /no finite f64/],
  ['a + * ', /expected an expression/],
];

describeKernels(
  '64-bit operators',
  (gpu) => {
    const run = (text, returns) =>
      applied(gpu, functor(ARGS, returns)(template(text)), Object.values(ARGS), returns, [VALUES]);
    const once = async (f, types, returns, values) => (await applied(gpu, f, types, returns, [values]))[0];

    test.each(RESULTS)('%s', async (text, returns, expected) => {
      expect(await run(text, returns)).toEqual([expected]);
    });

    test.each(REFUSED)('%s is refused', async (text, message) => {
      await expectRejection(
        run(text, f64),
        'shader',
        new RegExp(`${message.source}.*\nFix line 1 of functor`),
      );
    });

    test('a refusal quotes the line, in a fragment too, and warmUp reports it', async () => {
      const wave = wgsl`fn wave(t: ${f64}) -> ${f64} {
        return cos(t);
      }`;
      const x = gpu.vector(f64, 1);
      const warm = gpu.warmUp(() => transform(x, x, functor({ t: f64 }, f64)`${wave}(t)`));
      await expectRejection(warm, 'shader', /line 2 of a wgsl fragment:\n {2}return cos\(t\);/);
    });

    test('interpolations have their types', async () => {
      const table = gpu.vector(f64, [0.1, 0.2]);
      const third = wgsl`const third = 1.0 / 3.0;`;
      const tenth = wgsl`const tenth: ${f64} = ${f64}(1) / 10;`;
      const Box = wgsl`struct Box { inside: ${f64} }`;
      const calls = wgsl`var<private> calls: u32;`;
      const next = wgsl`fn next() -> u32 { ${calls}++; return ${calls} - 1; }`;
      const twice = wgsl`fn twice(p: ptr<function, f64>) { *p *= 2; }`;
      const half = functor({ h: f64 }, f64)`h / 2`;
      const f = functor({ i: i32 }, f32)`
        var t = array(${Box}(0.1), ${Box}(${table}(i)));
        t[${next}()].inside += ${third} * ${tenth};
        var s = t[0].inside + ${wgsl`t[1].inside + ${f64(2)}`} * ${reduce(table)};
        ${twice}(&s);
        let sum = s + ${half}(0.1) + ${convert(u32, f64)}(${calls});
        return f32(sum == ${f64((0.1 + (1 / 3) * 0.1 + 0.2 + 2 * (0.1 + 0.2)) * 2 + 0.05 + 1)});`;
      expect(await once(f, [i32], f32, [1])).toBe(1);
    });

    test('a kernel computes on loads, collectives and workgroup memory', async () => {
      const [x, y] = [gpu.vector(i64, [1n << 40n, -2n]), gpu.vector(i64, 2)];
      const tile = wgsl`var<workgroup> tile: array<${i64}, 2>;`;
      kernel({ workgroupSize: 2 })`
        ${tile}[lane] = ${x}(index) * 3;
        let total = ${workgroupReduce(i64)}(lane, ${tile}[lane] + 1, 2) - i64(lane);
        ${writer(y)}(index, total);`.dispatch(1);
      if (gpu.backend === 'host') await expectRejection(y.read(), 'unsupported');
      else expect([...(await y.read())]).toEqual([(3n << 40n) - 4n, (3n << 40n) - 5n]);
    });

    test('a built-in takes the type of its arguments', async () => {
      const [z, v] = [complex(f32), vec2(f32)];
      const i = { re: 0, im: 1 };
      expect(await once(functor({ k: i64, a: f64 }, f64)`${plus}(a, 0.1)`, [i64, f64], f64, [1n, 1.5])).toBe(
        1.6,
      );
      expect(
        await once(functor({ k: u8, n: u32 }, bool)`${notFn(less)}(n, k)`, [u8, u32], bool, [5, 256]),
      ).toBe(true);
      expect(
        await once(functor({ h: f16, x: f32 }, f32)`${maximum}(h, x)`, [f16, f32], f32, [1, 1 + 2 ** -20]),
      ).toBe(1 + 2 ** -20);
      expect(await once(functor({ n: u32 }, f32)`${squareRoot}(f32(n))`, [u32], f32, [4])).toBe(2);
      expect(
        await once(functor({ v, z }, z)`${multiplies}(2 * z, vec2f(0, 1))`, [v, z], z, [[0, 0], i]),
      ).toEqual({ re: -2, im: 0 });
      expect(
        await once(functor({ z, v }, v)`let w = v; return ${multiplies}(w, w);`, [z, v], v, [i, [2, 3]]),
      ).toEqual([4, 9]);
      const t = tuple(i64, f64);
      await expectRejection(
        once(functor({ t }, f64)`${plus}(t._0, t._1)`, [t], f64, [[1n, 1]]),
        'shader',
        /both i64 and f64/,
      );
      await expectRejection(
        once(functor({ k: i64, a: f64 }, f64)`${plus}(a.xy, a.xy)`, [i64, f64], f64, [1n, 1]),
        'shader',
        /plus\.of\(f64\)/,
      );
    });

    test('an index is a u32 or an i32', async () => {
      const [x, least] = [gpu.vector(i32, [5, -7]), gpu.vector(i32, 2)];
      forEach(counting(i32, 2), functor({ i: i32 })`${atomics(least).min}(i, ${x}(1 - i))`);
      expect([...(await least.read())]).toEqual([-7, 0]);
      forEach(counting(i32, 1), functor({ i: i32 })`${writer(x)}(i - 1, 0)`);
      await expectRejection(x.read(), 'out-of-range', /-1 as an i32/);
      await expectRejection(
        once(functor({ t: f32 }, i32)`${least}(t)`, [f32], i32, [0]),
        'shader',
        /this one is f32.*\n.*\n {2}\$\{…\}\(t\)$/,
      );
    });

    test("a compiler's message has no generated names", async () => {
      const x = gpu.vector(f32, 1);
      await expectRejection(
        once(functor({ t: f32 }, f32)`${x}(0, t)`, [f32], f32, [0]),
        'shader',
        /^(?![^]*_\d)/,
      );
    });

    test('a complex quotient that fits does not overflow on the way', async () => {
      for (const [scalar, large] of [
        [f32, 1.5 * 2 ** 127],
        [f64, 1.5 * 2 ** 1023],
      ]) {
        const type = complex(scalar);
        const out = gpu.vector(type, 2);
        transform(
          zip(gpu.vector(type, [large, large, large, 0]), gpu.vector(type, [1, 1, 0.5, 0.5])),
          out,
          divides,
        );
        expect([...(await out.read())]).toEqual([large, 0, large, -large]);
      }
    });

    test('an index may be any integer expression', async () => {
      const x = gpu.vector(i32, [1, 2, 4, 8]);
      const f = functor({ n: u32 }, i32)`${x}(3 - 2 - 1) + ${x}(1 << n) + ${x}(vec2(2, 3)[n])`;
      expect(await once(f, [u32], i32, [1])).toBe(13);
    });

    test('an FFT callback computes in f64', async () => {
      const x = gpu.vector(c64, [1, 0, 2, 0]);
      const load = functor({ z: c64, i: u32 }, c64)`z * 0.1 + f64(i)`;
      const out = gpu.vector(c64, 2);
      fftPlan(gpu, { kind: 'c2c', shape: [2], precision: 'f64', load }).execute(x, out);
      expect([...(await out.read())]).toEqual([0.1 + 1.2, 0, 0.1 - 1.2, 0]);
    });

    test('TypeGPU functions take no 64-bit type', () => {
      const twice = tgpu.fn([d.vec2u], d.vec2u)`(w: vec2u) -> vec2u { return w + w; }`;
      expectThrow(() => toFunctor(twice, { args: [f64] }), 'type-mismatch');
      expectThrow(() => toFunctor(twice, { returns: u64 }), 'type-mismatch');
      expectThrow(() => toFunctor(twice, { bind: [i64(1n)] }), 'type-mismatch');
      expectThrow(() => transform(gpu.vector(f64, 1), gpu.vector(f64, 1), toFunctor(twice)), 'type-mismatch');
    });

    test('modulus is exact', async () => {
      expect(await once(modulus, [f32, f32], f32, [1e10, 3])).toBe(1);
      expect(await once(modulus, [f64, f64], f64, [7.5, 2])).toBe(1.5);
    });
  },
  FULL_SIZE,
);
