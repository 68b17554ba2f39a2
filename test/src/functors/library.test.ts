import {
  f32,
  f64,
  functor,
  literal,
  map,
  reduce,
  struct,
  u32,
  vec2,
  wgslLibrary,
  type WgslLibrary,
} from 'impulse-gpu';
import { expect, test } from 'vitest';
import { describeKernels, expectRejection, expectThrow, FULL_SIZE } from '../../support/contexts.js';
import { expectSame } from '../../support/data.js';

const PHYSICS = `diagnostic(off, derivative_uniformity);
/* A comment with fn hidden() { and /* a nested */ } one. */
@must_use
fn energy(body: Body) -> Real { return HALF * body.mass * square(body.velocity) * settings.scale; }
fn square(v: vec2<Real>) -> Real { return dot(v, v); } // Used before it is declared.
struct Body { velocity: vec2f, mass: Real, }; alias Real = f32;
const HALF = 0.5; const_assert HALF < 1;
struct Settings { scale: f32 }
@group(0) @binding(0) var<uniform> settings: Settings;
override steps: u32 = 2;
override gain: f32;
var<private>calls: u32;
fn tick() -> u32 { calls += steps; return calls; }
fn broken(v: f32) -> f32 {
  return square(vec2f(v)) * missing;
}
@fragment fn main(@builtin(position) at: vec4f) -> @location(0) vec4f { return at * gain; }`;

const SHADOWS = `const size = 100.0;
struct Box { size: f32 }
fn total(v: f32) -> f32 { return size + parameter(v) + local(v) + loops() + Box(size).size + choose(1); }
fn parameter(size: f32) -> f32 { let total = size; return total; }
fn local(v: f32) -> f32 { var sum = size; { let size = size * v; sum += size; } return sum + size; }
fn loops() -> f32 { var sum = 0.0; for (var size = 0.0; size < 3; size += 1) { sum += size; } return sum + size; }
const ONE = 1;
fn choose(k: i32) -> f32 { switch k { case ONE: { return saturate(7.0); } default: { return 0; } } }
fn saturate(v: f32) -> f32 { return v; }`;

const physics = wgslLibrary(PHYSICS, { label: 'physics.wgsl' });

describeKernels(
  'a WGSL library',
  (gpu) => {
    const x = gpu.vector(f32, [2]);
    const call = (library: WgslLibrary, name: string) =>
      reduce(map(x, functor({ v: f32 }, f32)`${library.get(name)}(v)`));

    test('takes element types and run-time values in place of its own declarations', async () => {
      const Body = struct({ velocity: vec2(f32), mass: f32 });
      const bodies = gpu.vector(Body, [{ velocity: [3, 4], mass: 2 }]);
      const energy = (scale: number) => {
        const scaled = physics.with({ Body, settings: struct({ scale: f32 })({ scale }) });
        return reduce(map(bodies, functor({ body: Body }, f32)`${scaled.get('energy')}(body)`));
      };
      expect(await energy(1)).toBe(25);
      const { pipelines } = gpu.stats;
      expect(await energy(4)).toBe(100);
      expect(gpu.stats.pipelines).toBe(pipelines);
    });

    test('shares a private variable, and takes an override', async () => {
      const twice = (library: WgslLibrary) =>
        reduce(
          map(
            x,
            functor(
              { v: f32 },
              u32,
            )`${library.get('tick')}(); ${library.get('tick')}(); return ${library.get('calls')};`,
          ),
        );
      expect(await twice(physics)).toBe(4);
      expect(await twice(physics.with({ steps: literal(u32(5)) }))).toBe(10);
    });

    test('follows the rules of scope, whatever the line breaks', async () => {
      const library = wgslLibrary(`\ufeff// Old Mac\r${SHADOWS.replaceAll('\n', '\r\n')}`);
      expect(await call(library, 'total')).toBe(100 + 2 + 400 + 103 + 100 + 7);
    });

    test('shares no name with another, and may use names that it leaves to the caller', async () => {
      const other = wgslLibrary('fn square(v: f64) -> f64 { return v * v + sample(0); }').with({
        sample: gpu.vector(f64, [0.1]),
      });
      const f = functor(
        { square: f32 },
        f64,
      )`${other.get('square')}(f64(${physics.get('square')}(vec2f(square))))`;
      expectSame(await map(x, f).read(), [64.1]);
    });

    test("quotes its own line in the compiler's errors", async () => {
      const line = /missing[^]*line 15 of physics\.wgsl:\n {2}return square\(vec2f\(v\)\) \* missing;/;
      await expectRejection(call(physics, 'broken'), 'shader', line);
    });
  },
  FULL_SIZE.filter(([name]) => name !== 'cooperative'),
);

test('a library lists its names, and refuses what a functor cannot use', () => {
  expect(physics.names.slice(0, 5)).toEqual(['energy', 'square', 'Body', 'Real', 'HALF']);
  expectThrow(
    () => physics.get('energy'),
    'unsupported',
    /settings is a binding.*with\(\{ settings[^]*line 9 of/,
  );
  expectThrow(() => physics.get('gain'), 'unsupported', /no default/);
  expectThrow(() => physics.get('main'), 'unsupported', /entry point/);
  expectThrow(
    () => physics.get('hidden'),
    'invalid-argument',
    /no "hidden" in physics.wgsl; it declares energy/,
  );
  expectThrow(() => physics.with({ setings: f32(1) }), 'invalid-argument', /no "setings"/);
  expectThrow(() => physics.with({ gain: 2 as never }), 'invalid-argument', /f32\(2\)/);
  expectThrow(() => physics.with({ gain: '1.0' as never }), 'invalid-argument', /never becomes code/);
  expectThrow(() => wgslLibrary(undefined as never), 'invalid-argument', /pass a string/);
});

test.each([
  [
    'const a = 1;\n#import noise',
    /expected a declaration, but found '#'[^]*line 2 of the WGSL library:\n {2}#import noise/,
  ],
  ['\n\nfn f() {\n  if (true) {\n}', /ends within this declaration[^]*line 3/],
  ['fn f() {\n  g(1];\n}', /expected '\)', but found '\]'[^]*line 2/],
  ['const f = 1;\nfn f() {}', /f is declared twice[^]*line 2/],
  ['fn 3() {}', /expected a name/],
  ['const f = 1\nconst g = 2;', /expected ';'[^]*line 1/],
  ['fn f() { g(); }\nfn g() { f(); }', /f depends on itself[^]*line 2/],
])('a library refuses %j', (text, message) => {
  expectThrow(() => wgslLibrary(text).get('f'), 'shader', message);
});

test('a chain of declarations has a limit', () => {
  const chain = Array.from({ length: 5000 }, (_, k) => `const c${k} = c${k + 1};`).join('\n');
  expectThrow(() => wgslLibrary(chain).get('c0'), 'limit-exceeded');
});
