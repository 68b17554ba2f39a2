import { checkInteger, checkOptions } from '../src/core/arguments.js';
import {
  bindingDimension,
  type TexelType,
  textureBinding,
  TextureMemory,
} from '../src/backend/webgpu/texture-memory.js';
import { STORAGE_BINDING, TEXTURE_BINDING } from '../src/backend/webgpu/usage.js';
import type { Context } from '../src/api/context.js';
import { runtimeOf } from '../src/runtime/runtime.js';
import { ImpulseError, show } from '../src/core/errors.js';
import type { Footprint } from '../src/ranges/footprint.js';
import { type Mutable, Range } from '../src/ranges/range.js';
import { Storage } from '../src/runtime/storage.js';
import type { Complex } from '../src/types/complex.js';
import { checkType, type ElementType } from '../src/types/element-type.js';
import type { F32, I32, U32 } from '../src/types/scalars.js';
import type { Vec } from '../src/types/vectors.js';
import { code, fn, list } from '../src/codegen/code.js';
import { Parameter } from '../src/codegen/parameter.js';
import type { Part, Source } from '../src/codegen/source.js';
import { mappedToBits } from './mapped.js';

/** Options of `wrapTexture`. */
export interface TextureOptions {
  /** The first channel, from 0 for red to 3 for alpha. The element type says how many follow. */
  channel?: number;
  /** The rectangle. By default it starts at the corner and runs to the edges. */
  x?: number;
  y?: number;
  width?: number;
  height?: number;
  mipLevel?: number;
  layer?: number;
}

type Channels<T extends ElementType> = T | Vec<T, 2> | Vec<T, 3> | Vec<T, 4>;

/** What a kernel binds: one layer of a mip level, or all its layers as an array. Footprints count a texel as one byte. */
interface Surface {
  readonly storage: Storage;
  readonly memory: TextureMemory;
  readonly format: GPUTextureFormat;
  readonly texel: TexelType;
  readonly channels: number;
}

type Rectangle = readonly [x: number, y: number, width: number, height: number];

class Texels extends Range {
  private readonly frame: Parameter;

  constructor(
    type: ElementType,
    usage: number,
    private readonly surface: Surface,
    private readonly rectangle: Rectangle,
    /** Within the surface. */
    private readonly layer: number,
    private readonly swizzle: string,
  ) {
    const readable = (usage & TEXTURE_BINDING) !== 0;
    // Storing some channels loads the others, to keep them.
    const writable = (usage & STORAGE_BINDING) !== 0 && (readable || swizzle.length === surface.channels);
    super(type, readable, writable, { length: rectangle[2] * rectangle[3] });
    this.frame = new Parameter('rectangle', [...rectangle.slice(0, 3), layer]);
  }

  override prefersQuads(): boolean {
    return false;
  }

  parts(): readonly Part[] {
    const { storage, memory, format } = this.surface;
    return [memory.isArray ? 'array texels' : 'texels', this.type, storage, format, this.swizzle, this.frame];
  }

  bits(): Range {
    return mappedToBits(this);
  }

  override footprints(writes: boolean): Footprint[] {
    const { storage, memory, channels } = this.surface;
    const pitch = memory.width;
    const [x, y, width, height] = this.rectangle;
    // A narrower rectangle counts row by row, so that it misses one beside it.
    const cover =
      width === pitch || this.length === 0
        ? { step: 1, bytes: 1, length: this.length, order: [] }
        : { step: pitch, bytes: width, length: height, order: [width] };
    const footprint = { storage, writes, start: (this.layer * memory.height + y) * pitch + x, ...cover };
    // A store to some channels leaves the rest as they were, so it does not count as covering the texture.
    return [this.swizzle.length < channels ? { ...footprint, partial: true } : footprint];
  }

  protected loader(): Part {
    return fn('load_texel')`(i: u32) -> ${this.type} {
      return textureLoad(${this.binding(false)}, ${this.position()}, 0).${this.swizzle};
    }`;
  }

  protected storer(): Part {
    const { swizzle, surface } = this;
    const keepsOthers = swizzle.length < surface.channels;
    return fn('store_texel')`(i: u32, value: ${this.type}) {
      var texel = ${keepsOthers ? code`textureLoad(${this.binding(false)}, ${this.position()}, 0)` : `vec4<${surface.texel}>()`};
      ${list(
        Array.from(swizzle, (channel, k) => `texel.${channel} = value${swizzle.length > 1 ? `[${k}]` : ''};`),
        ' ',
      )}
      textureStore(${this.binding(true)}, ${this.position()}, texel);
    }`;
  }

  /** The arguments that locate element `i`: its coordinates and, in an array, its layer. */
  private position(): Source {
    const [x, y, width, layer] = [0, 1, 2, 3].map((word): Source => ({
      parts: () => [],
      emit: (out) => out.parameter(this.frame, word),
    }));
    const coordinates = code`vec2u(${x} + i % ${width}, ${y} + i / ${width})`;
    return this.surface.memory.isArray ? code`${coordinates}, ${layer}` : coordinates;
  }

  private binding(writes: boolean): Source {
    const { storage, memory, format, texel } = this.surface;
    const { type, layout } = textureBinding(texel, memory.isArray, writes ? format : undefined);
    return {
      parts: () => [],
      emit: (out) => out.texture(storage, writes, type, layout),
    };
  }
}

const CALL = 'wrapTexture';

const surfaces = /* @__PURE__ */ new WeakMap<Context, WeakMap<GPUTexture, Map<string, Surface>>>();

/** The same level and layer always give the same surface, so that overlaps are seen. */
function surfaceOf(gpu: Context, texture: GPUTexture, mipLevel: number, layer: number | 'all'): Surface {
  const textures = surfaces.get(gpu) ?? new WeakMap<GPUTexture, Map<string, Surface>>();
  const levels = textures.get(texture) ?? new Map<string, Surface>();
  surfaces.set(gpu, textures.set(texture, levels));
  let surface = levels.get(`${mipLevel},${layer}`);
  if (!surface) {
    const { format } = texture;
    const texel = format.endsWith('uint') ? 'u32' : format.endsWith('sint') ? 'i32' : 'f32';
    const memory = new TextureMemory(gpu.device, texture, texel, mipLevel, layer);
    const texels = memory.width * memory.height * memory.layers;
    const storage = new Storage(gpu.runtime, memory, texels, texels, []);
    const channels = /^r\d+[a-z]+$/.test(format) ? 1 : /^rg\d+[a-z]+$/.test(format) ? 2 : 4;
    levels.set(`${mipLevel},${layer}`, (surface = { storage, memory, format, texel, channels }));
  }
  return surface;
}

/**
 * Some channels of a rectangle of a 2-D colour texture, row by row. The type is `f32`, or `u32` or `i32` for an integer
 * format, or a vector of those, or `complex(f32)`. Reading needs `TEXTURE_BINDING` usage, writing `STORAGE_BINDING`,
 * and writing only some of the channels both.
 *
 * @example
 * const brightest = reduce(wrapTexture(gpu, f32, frame, { channel: 1 }), { op: maximum });
 */
export function wrapTexture<T extends Channels<F32> | Channels<U32> | Channels<I32> | Complex<F32>>(
  gpu: Context,
  type: T,
  texture: GPUTexture,
  options: TextureOptions = {},
): Mutable<T> {
  const runtime = runtimeOf(CALL, 'the first argument', gpu);
  runtime.checkAlive(CALL);
  if (runtime.backend.name !== 'webgpu')
    throw new ImpulseError('unsupported', CALL, 'the host backend has no textures; use a vector.');
  checkOptions(CALL, options, ['channel', 'x', 'y', 'width', 'height', 'mipLevel', 'layer']);
  const { dimension, sampleCount, format = '' } = (texture as Partial<GPUTexture> | null | undefined) ?? {};
  if (dimension !== '2d' || sampleCount !== 1 || !/^(r|bgra)/.test(format)) {
    const found = format ? `${dimension ?? ''} ${format} with ${sampleCount ?? 0} samples` : show(texture);
    throw new ImpulseError(
      'invalid-argument',
      CALL,
      `the texture is ${found}; pass an uncompressed 2-D colour texture with one sample.`,
    );
  }
  const mipLevel = checkInteger(CALL, 'mipLevel', options.mipLevel ?? 0, 0, texture.mipLevelCount - 1);
  const layer = checkInteger(CALL, 'layer', options.layer ?? 0, 0, texture.depthOrArrayLayers - 1);
  const boundAs = bindingDimension(gpu.device, texture);
  if (boundAs === 'cube') {
    const problem = `compatibility mode can bind this texture only as a cube; create it with textureBindingViewDimension: '2d-array'.`;
    throw new ImpulseError('unsupported', CALL, problem);
  }
  const surface = surfaceOf(gpu, texture, mipLevel, boundAs === '2d' ? layer : 'all');

  const { flat, kind } = checkType(CALL, 'the type', type).traits;
  if (
    !flat ||
    kind === 'array' ||
    kind === 'matrix' ||
    (flat.scalar ?? type).name !== surface.texel ||
    flat.lanes > surface.channels
  ) {
    const problem = `the type is ${type.name}, but ${format} has ${surface.channels} of ${surface.texel}; pass ${surface.texel} or a vector of it that fits.`;
    throw new ImpulseError('type-mismatch', CALL, problem);
  }
  const channel = checkInteger(CALL, 'channel', options.channel ?? 0, 0, surface.channels - flat.lanes);
  const span = (from: 'x' | 'y', size: 'width' | 'height', whole: number): [number, number] => {
    const start = checkInteger(CALL, from, options[from] ?? 0, 0, whole);
    return [start, checkInteger(CALL, size, options[size] ?? whole - start, 0, whole - start)];
  };
  const [x, width] = span('x', 'width', surface.memory.width);
  const [y, height] = span('y', 'height', surface.memory.height);
  surface.storage.forgetAllReported();
  return new Texels(
    type,
    texture.usage,
    surface,
    [x, y, width, height],
    surface.memory.isArray ? layer : 0,
    'xyzw'.slice(channel, channel + flat.lanes),
  ) as never;
}
