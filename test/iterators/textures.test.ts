import {
  complex,
  copy,
  counting,
  f32,
  fill,
  functor,
  i32,
  maximum,
  reduce,
  reversed,
  sort,
  transform,
  u32,
  vec2,
  vec4,
  wrapTexture,
  zip,
} from 'impulse-gpu';
import { afterAll, describe, expect, test } from 'vitest';
import { findGpu } from '../../src/backend/webgpu/device.js';
import { expectThrow, suiteContext } from '../support/contexts.js';
import { expectSame, iota } from '../support/data.js';

const gpu = await suiteContext();
const [COPY_SRC, COPY_DST, TEXTURE_BINDING, STORAGE_BINDING] = [1, 2, 4, 8];
const [WIDTH, HEIGHT] = [5, 3];

function makeTexture(
  format: GPUTextureFormat,
  data?: ArrayBufferView<ArrayBuffer>,
  usage = TEXTURE_BINDING | STORAGE_BINDING,
): GPUTexture {
  const texture = gpu.device.createTexture({
    size: [WIDTH, HEIGHT],
    format,
    usage: usage | COPY_SRC | COPY_DST,
  });
  if (data)
    gpu.device.queue.writeTexture({ texture }, data, { bytesPerRow: data.byteLength / HEIGHT }, [
      WIDTH,
      HEIGHT,
    ]);
  return texture;
}

/** The texels, by WebGPU's own copy. */
async function download(texture: GPUTexture, texelBytes: number): Promise<ArrayBuffer> {
  const rows = gpu.vector(u32, 64 * HEIGHT);
  const encoder = gpu.device.createCommandEncoder();
  encoder.copyTextureToBuffer({ texture }, { buffer: rows.buffer, bytesPerRow: 256 }, [WIDTH, HEIGHT]);
  gpu.device.queue.submit([encoder.finish()]);
  return (await rows.readBytes()).filter((_, i) => i % 256 < WIDTH * texelBytes).buffer;
}

test('reads channels of a rectangle, row by row', async () => {
  const texture = makeTexture('rgba8uint', Uint8Array.from(iota(60)), TEXTURE_BINDING);
  const pairs = gpu.vector(vec2(u32), 4);
  copy(wrapTexture(gpu, vec2(u32), texture, { channel: 1, x: 3, y: 1 }), pairs);
  expectSame(await pairs.read(), [33, 34, 37, 38, 53, 54, 57, 58]);
  expect(await reduce(wrapTexture(gpu, vec4(u32), texture), { op: maximum })).toEqual([56, 57, 58, 59]);
});

test('writing one channel of a rectangle keeps all the rest', async () => {
  const data = Uint8Array.from(iota(60));
  const texture = makeTexture('rgba8unorm', data);
  fill(wrapTexture(gpu, f32, texture, { channel: 2, x: 1, width: 2, height: 2 }), 1);
  for (const texel of [1, 2, 6, 7]) data[4 * texel + 2] = 255;
  expectSame(new Uint8Array(await download(texture, 4)), data);
});

test('works in place, and from texture to texture', async () => {
  const [from, to] = [
    makeTexture('rg32float', Float32Array.from(iota(30))),
    makeTexture('r32sint', undefined, STORAGE_BINDING),
  ];
  const z = wrapTexture(gpu, complex(f32), from);
  transform(z, z, functor({ z: complex(f32) }, complex(f32))`vec2f(-z.y, z.x)`);
  sort(wrapTexture(gpu, f32, from));
  transform(z, wrapTexture(gpu, i32, to), functor({ z: complex(f32) }, i32)`i32(z.x * 100 + z.y)`);
  expectSame(
    new Int32Array(await download(to, 4)),
    Array.from(iota(15), (i) => (2 * i - 29) * 100 + 2 * i),
  );
});

test('mip levels and layers are apart', async () => {
  const texture = gpu.device.createTexture({
    size: [4, 4, 2],
    mipLevelCount: 2,
    format: 'r32uint',
    usage: TEXTURE_BINDING | STORAGE_BINDING,
  });
  const level = (mipLevel: number, layer: number) => wrapTexture(gpu, u32, texture, { mipLevel, layer });
  copy(counting(u32, 4), level(1, 1));
  expect([await reduce(level(1, 1)), await reduce(level(1, 0)), await reduce(level(0, 1))]).toEqual([
    6, 0, 0,
  ]);
});

describe.each(['core', 'compatibility'])(
  'a texture with layers and levels, in %s mode',
  async (featureLevel) => {
    const device = await (await (await findGpu())!.requestAdapter({ featureLevel }))!.requestDevice();
    const gpu = await suiteContext({ device });
    afterAll(() => device.destroy());
    const plus = functor({ a: u32, b: u32 }, u32)`a + b`;

    /** Texel `i` of a layer of a level is `1000 * level + 100 * layer + i`. */
    const texels = (mipLevel: number, layer: number): number[] =>
      Array.from(iota(16 >> (2 * mipLevel)), (i) => 1000 * mipLevel + 100 * layer + i);

    function makeLayers(layers = 2, textureBindingViewDimension?: GPUTextureViewDimension) {
      const usage = TEXTURE_BINDING | STORAGE_BINDING | COPY_DST;
      const size = [4, 4, layers];
      const texture = device.createTexture({
        size,
        mipLevelCount: 2,
        format: 'r32uint',
        usage,
        textureBindingViewDimension,
      });
      for (const mipLevel of [0, 1]) {
        const side = 4 >> mipLevel;
        const data = Uint32Array.from(Array.from(iota(layers)).flatMap((layer) => texels(mipLevel, layer)));
        const layout = { bytesPerRow: 4 * side, rowsPerImage: side };
        device.queue.writeTexture({ texture, mipLevel }, data, layout, [side, side, layers]);
      }
      return (mipLevel: number, layer: number, rectangle = {}) =>
        wrapTexture(gpu, u32, texture, { mipLevel, layer, ...rectangle });
    }

    async function expectTexels(range: ReturnType<ReturnType<typeof makeLayers>>, expected: number[]) {
      const stored = gpu.vector(u32, expected.length);
      copy(range, stored);
      expectSame(await stored.read(), expected);
    }

    test('is at that feature level', () => {
      expect(device.features.has('core-features-and-limits')).toBe(featureLevel === 'core');
    });

    test('gives each layer of each level', async () => {
      const at = makeLayers();
      for (const mipLevel of [0, 1])
        for (const layer of [0, 1]) await expectTexels(at(mipLevel, layer), texels(mipLevel, layer));
      await expectTexels(makeLayers(1, '2d-array')(1, 0), texels(1, 0));
    });

    test('works in place on one layer, and from layer to layer', async () => {
      const at = makeLayers();
      transform(zip(at(0, 1), at(0, 0)), at(0, 1), plus);
      await expectTexels(
        at(0, 1),
        Array.from(iota(16), (i) => 100 + 2 * i),
      );
      copy(reversed(at(1, 1)), at(1, 0));
      await expectTexels(at(1, 0), texels(1, 1).reverse());
      await expectTexels(at(0, 0), texels(0, 0));
      expectThrow(() => copy(reversed(at(0, 1)), at(0, 1)), 'overlap');
    });

    test('stores in two layers at once', async () => {
      const at = makeLayers();
      copy(zip(at(0, 0, { height: 1 }), at(0, 1, { height: 1 })), zip(at(1, 1), at(1, 0)));
      await expectTexels(at(1, 1), [0, 1, 2, 3]);
      await expectTexels(at(1, 0), [100, 101, 102, 103]);
    });

    test.each([1, 2])('loads from two levels at once, with %i layers', async (layers) => {
      const at = makeLayers(layers);
      const sums = gpu.vector(u32, 4);
      transform(zip(at(0, 0, { y: 3 }), at(1, 0)), sums, plus);
      expectSame(await sums.read(), [1012, 1014, 1016, 1018]);
    });

    test('gives a face of a cube, or says what to change', async () => {
      const at = makeLayers(6, 'cube');
      if (featureLevel === 'core') await expectTexels(at(0, 4), texels(0, 4));
      else expectThrow(() => at(0, 4), 'unsupported', /2d-array/);
    });
  },
);

test('bad textures and options throw', () => {
  const texture = makeTexture('r32float');
  expectThrow(() => wrapTexture(gpu, u32, texture), 'type-mismatch', /r32float/);
  expectThrow(() => wrapTexture(gpu, vec2(f32), texture), 'type-mismatch');
  expectThrow(() => wrapTexture(gpu, f32, texture, { channel: 1 }), 'out-of-range');
  expectThrow(() => wrapTexture(gpu, f32, texture, { x: 2, width: 4 }), 'out-of-range', /width/);
  expectThrow(() => wrapTexture(gpu, f32, {} as never), 'invalid-argument');
  expectThrow(
    () => fill(wrapTexture(gpu, f32, makeTexture('r8unorm', undefined, TEXTURE_BINDING)), 0),
    'type-mismatch',
    /read-only/,
  );
  expectThrow(
    () => copy(wrapTexture(gpu, f32, texture), reversed(wrapTexture(gpu, f32, texture))),
    'overlap',
  );
});
