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
} from 'impulse-gpu';
import { expect, test } from 'vitest';
import { expectThrow, suiteContext } from './support/contexts.js';
import { expectSame, iota } from './support/data.js';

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
