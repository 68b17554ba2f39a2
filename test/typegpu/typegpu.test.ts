import fc from 'fast-check';
import {
  complex,
  copy,
  copyIf,
  type ElementType,
  f16,
  f32,
  field,
  functor,
  histogram,
  hostVector,
  map,
  reduce,
  reverse,
  sort,
  struct,
  transform,
  u32,
  u8,
  vec3,
  zip,
} from 'impulse-gpu';
import { fftPlan } from 'impulse-gpu/fft';
import { toElementType, toFunctor, wrapBuffer } from 'impulse-gpu/typegpu';
import { d, std, tgpu, warn, writeToArrayBuffer } from 'typegpu';
import { afterAll, beforeAll, describe, expect, expectTypeOf, test, vi } from 'vitest';
import { globals } from 'webgpu';
import {
  describeKernels,
  expectRejection,
  expectThrow,
  FULL_SIZE,
  suiteContext,
  testContext,
} from '../support/contexts.js';

const Particle = d.struct({ position: d.vec3f, mass: d.f32, id: d.u32 });

const saxpy = tgpu.fn(
  [d.f32, d.f32, d.f32],
  d.f32,
)((a, x, y) => {
  'use gpu';
  return a * x + y;
});

const unary = tgpu.fn([d.f32], d.f32);

describeKernels(
  'TypeGPU functions as functors',
  (gpu) => {
    test('take run-time parameters, which compile nothing', async () => {
      const [x, y] = [gpu.vector(f32, [1, 2, 3]), gpu.vector(f32, [10, 20, 30])];
      transform(zip(x, y), y, toFunctor(saxpy, { bind: [f32(2)] }));
      const { pipelines } = gpu.stats;
      transform(zip(x, y), y, toFunctor(saxpy, { bind: [f32(-1)] }));
      expect(gpu.stats.pipelines).toBe(pipelines);
      transform(x, x, toFunctor(saxpy, { bind: [reduce(y), f32(2)] }));
      expect([...(await x.read())]).toEqual([133, 134, 135]);
    });

    test('take and return nested structs, and compare them', async () => {
      const Body = d.struct({ particle: Particle, speed: d.vec2f });
      const advance = tgpu.fn(
        [Body],
        Particle,
      )(({ particle, speed }) => {
        'use gpu';
        const position = std.add(particle.position, d.vec3f(speed, 0));
        return Particle({ position, mass: particle.mass, id: particle.id + 1 });
      });
      const isLighter = tgpu.fn(
        [Particle, Particle],
        d.bool,
      )((a, b) => {
        'use gpu';
        return a.mass < b.mass;
      });
      const bodies = gpu.vector(toElementType(Body), [
        { particle: { position: [1, 2, 3], mass: 9, id: 0 }, speed: [10, 20] },
        { particle: { position: [4, 5, 6], mass: 7, id: 1 }, speed: [1, 1] },
      ]);
      const particles = gpu.vector(toElementType(Particle), 2);
      transform(bodies, particles, toFunctor(advance));
      sort(particles, { compare: toFunctor(isLighter) });
      expect(await particles.read()).toEqual([
        { position: [5, 6, 6], mass: 7, id: 2 },
        { position: [11, 22, 3], mass: 9, id: 1 },
      ]);
    });

    test('keep their helpers apart from each other’s, from fields and from the kernel’s', async () => {
      const scaledBy = (factor: number) => {
        const table = tgpu.const(d.arrayOf(d.f32, 2), [0, factor]);
        const Pair = d.struct({ main: d.f32, params_0: d.f32 });
        const main = unary((v) => {
          'use gpu';
          return v * table.$[1];
        });
        return unary((v) => {
          'use gpu';
          const params_0 = main(v);
          const pair = Pair({ main: params_0, params_0: 1 });
          return pair.main + pair.params_0;
        });
      };
      const x = gpu.vector(f32, [1, 2]);
      transform(map(x, toFunctor(scaledBy(2))), x, toFunctor(scaledBy(10)));
      expect([...(await x.read())]).toEqual([31, 51]);
    });

    test('may be WGSL, fill slots, and be called from a template', async () => {
      const limit = tgpu.slot(0);
      const exceeds = tgpu.fn([d.f32], d.bool)`(v) { return v > limit; }`.$uses({ limit });
      const x = gpu.vector(f32, [1, 5, 3, 8]);
      const kept = gpu.vector(f32, 4);
      expect(await copyIf(x, kept, toFunctor(exceeds.with(limit, 4)))).toBe(2);
      transform(kept, kept, functor({ v: f32 }, f32)`${toFunctor(saxpy)}(v, v, 1)`);
      expect([...(await kept.read())]).toEqual([26, 65, 1, 1]);
    });

    test('serve types that no schema names', async () => {
      const power = tgpu.fn(
        [d.vec2f, d.u32],
        d.f32,
      )((z, i) => {
        'use gpu';
        return std.dot(z, z) + d.f32(i);
      });
      const store = toFunctor(power, { args: [complex(f32), u32], returns: f16 });
      const out = gpu.vector(f16, 3);
      fftPlan(gpu, { kind: 'r2c', shape: [4], store }).execute(gpu.vector(f32, [1, 2, 3, 4]), out);
      expect([...(await out.read())]).toEqual([100, 9, 6]);
    });
  },
  FULL_SIZE,
);

describe('TypeGPU', async () => {
  const gpu = await suiteContext({ kernels: 'serial' });
  const root = tgpu.initFromDevice({ device: gpu.device });
  beforeAll(() => Object.entries(globals).forEach(([name, value]) => vi.stubGlobal(name, value)));
  afterAll(() => vi.unstubAllGlobals());

  test('schemas become the same types as ours', () => {
    const expected = struct({ position: vec3(f32), mass: f32, id: u32 });
    expect(toElementType(Particle)).toBe(expected);
    expectTypeOf(toElementType(Particle)).toEqualTypeOf(expected);
  });

  test('a schema that is accepted has TypeGPU’s bytes', () => {
    const leaves = [d.f32, d.i32, d.u32, d.f16, d.vec2f, d.vec3f, d.vec4i, d.vec3u, d.vec2h, d.vec3h];
    const { schema } = fc.letrec<{ schema: d.AnyWgslData; field: d.AnyWgslData }>((tie) => ({
      field: fc.oneof(
        { maxDepth: 2 },
        { arbitrary: fc.constantFrom<d.AnyWgslData>(...leaves), weight: 6 },
        { arbitrary: fc.constantFrom<d.AnyWgslData>(d.align(16, d.f32), d.size(8, d.u32)), weight: 1 },
        { arbitrary: tie('schema'), weight: 2 },
        { arbitrary: fc.constantFrom<d.AnyWgslData>(d.mat2x2f, d.mat4x4f), weight: 1 },
        {
          // TypeGPU refuses an array of items that have `align` or `size`.
          arbitrary: tie('field')
            .filter((item) => !d.isDecorated(item))
            .map((item) => d.arrayOf(item, 2)),
          weight: 1,
        },
      ),
      schema: fc
        .array(tie('field'), { minLength: 1, maxLength: 3 })
        .map((fields) => d.struct(Object.fromEntries(fields.map((each, k) => [`field${k}`, each])))),
    }));
    // TypeGPU writes f16 by a slower path on Node 20, and says so each time.
    warn.disable('fallback');
    let count = 0;
    const sample = (of: d.BaseData): unknown => {
      if (d.isWgslStruct(of)) {
        return Object.fromEntries(Object.entries(of.propTypes).map(([key, inner]) => [key, sample(inner)]));
      }
      if (d.isWgslArray(of)) return [sample(of.elementType), sample(of.elementType)];
      const next = () => 1 + (count++ % 1000);
      if (of.type.startsWith('mat')) return Array.from({ length: Number(of.type[3]) ** 2 }, next);
      return of.type.startsWith('vec') ? Array.from({ length: Number(of.type[3]) }, next) : next();
    };
    let accepted = 0;
    const property = fc.property(schema, (each) => {
      let type;
      try {
        type = toElementType<d.BaseData>(each);
      } catch {
        return expectThrow(() => toElementType(each), 'unsupported', /is not laid out as/);
      }
      accepted++;
      const values = [sample(each), sample(each)];
      const theirs = new ArrayBuffer(d.sizeOf(d.arrayOf(each, 2)));
      writeToArrayBuffer(theirs, d.arrayOf(each, 2), values as never);
      expect(hostVector<ElementType>(type, values).data).toEqual(new Uint8Array(theirs));
    });
    fc.assert(property, { seed: 1, numRuns: 90 });
    expect(accepted).toBeGreaterThan(30);
  });

  test('buffers are vectors, in both directions', async () => {
    const particle = (id: number) => ({ position: d.vec3f(id, 0, 1), mass: 10 - id, id });
    const theirs = root.createBuffer(d.arrayOf(Particle, 3), [0, 1, 2].map(particle)).$usage('storage');
    const total = root.createMutable(d.f32);
    const particles = wrapBuffer(gpu, theirs);
    reverse(field(particles, 'mass'));
    copy(gpu.vector(f32, [await reduce(field(particles, 'mass'))]), wrapBuffer(gpu, total));
    particles.destroy();
    gpu.flush();
    expect((await theirs.read()).map(({ mass, id }) => [mass, id]).flat()).toEqual([8, 0, 9, 1, 10, 2]);
    expect(await total.read()).toBe(27);

    const ours = gpu.vector(u32, [3, 2, 1]);
    reverse(ours);
    expect(await root.createBuffer(d.arrayOf(d.u32, 3), ours.buffer).read()).toEqual([1, 2, 3]);
  });

  test('its pipelines and our calls share an encoder, and atomics', async () => {
    const counts = root.createMutable(d.arrayOf(d.atomic(d.u32), 2));
    const addTen = tgpu.computeFn({ workgroupSize: [1] })(() => {
      'use gpu';
      std.atomicAdd(counts.$[1], 10);
    });
    const [samples, bins] = [gpu.vector(f32, [0, 0, 1]), wrapBuffer(gpu, counts)];
    const encoder = gpu.device.createCommandEncoder();
    gpu.encode(encoder, () => histogram(samples, bins, { lower: 0, upper: 2 }));
    root.createComputePipeline({ compute: addTen }).with(encoder).dispatchWorkgroups(1);
    gpu.device.queue.submit([encoder.finish()]);
    expect([...(await bins.read())]).toEqual([2, 11]);
  });

  test('refuses schemas that no element type matches', () => {
    expectThrow(() => toElementType(f32 as never), 'invalid-argument', /the type f32; pass a TypeGPU schema/);
    expectThrow(() => toElementType(null as never), 'invalid-argument', /null/);
    expectThrow(
      () => toElementType(d.struct({ m: d.vec2b })),
      'unsupported',
      /field m of the schema.*vec2<bool>/,
    );
    const moved = d.struct({ a: d.f32, b: d.align(8, d.f32), c: d.vec4f });
    expectThrow(() => toElementType(moved), 'unsupported', /field b at byte 8, not 4/);
  });

  test('refuses buffers that it cannot use, and leaves them usable', async () => {
    const buffer = root.createBuffer(d.arrayOf(d.u32, 2), [4, 5]);
    expectThrow(() => wrapBuffer(gpu, buffer), 'invalid-argument', /\$usage\('storage'\)/);
    expect(await reduce(wrapBuffer(gpu, buffer.$usage('storage')))).toBe(9);
    expectThrow(() => wrapBuffer(gpu, buffer.buffer as never), 'invalid-argument', /gpu.wrap/);
    expectThrow(() => wrapBuffer(gpu, undefined as never), 'invalid-argument', /undefined/);
    const [host, other] = [await testContext({ backend: 'host' }), await testContext({ kernels: 'serial' })];
    expectThrow(() => wrapBuffer(host, buffer), 'unsupported', /wrapBuffer: .*host/);
    await expectRejection(reduce(wrapBuffer(other, buffer)), 'validation', /Device/);
    buffer.destroy();
    expectThrow(() => wrapBuffer(gpu, buffer), 'destroyed');
  });

  test('refuses functions that it cannot use', () => {
    const gain = root.createUniform(d.f32);
    const amplify = unary((v) => {
      'use gpu';
      return v * gain.$;
    });
    expectThrow(() => toFunctor(amplify), 'unsupported', /uses a buffer.*bind/);
    expectThrow(() => toFunctor(unary`(v) { return f32(f16(v)); }`), 'unsupported', /f16/);
    expectThrow(() => toFunctor(unary(Math.abs)), 'shader', /use gpu/);
    expectThrow(() => toFunctor(((v: number) => v) as never), 'invalid-argument', /tgpu.fn/);
    expectThrow(() => toFunctor(saxpy, { bind: [2 as never] }), 'invalid-argument', /bind\[0\] is 2/);
    expectThrow(() => toFunctor(saxpy, { bind: [u32(2)] }), 'type-mismatch', /bind\[0\] is u32.*f32/);
    expectThrow(() => toFunctor(saxpy, { args: [f32] }), 'invalid-argument', /array of 3/);
    expectThrow(() => toFunctor(saxpy, { returns: u8 }), 'type-mismatch', /returns is u8/);
    const words = gpu.vector(u32, 1);
    // @ts-expect-error The compiler refuses it too.
    expectThrow(() => transform(words, words, toFunctor(saxpy)), 'type-mismatch');
  });

  test('a function that does not compile rejects the read, with its line', async () => {
    const x = gpu.vector(f32, 1);
    transform(x, x, toFunctor(unary`(v) { return v * missing; }`));
    await expectRejection(x.read(), 'shader', /return v \* missing/);
  });
});
