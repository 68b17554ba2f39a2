import { ceilDiv } from '../../core/math.js';
import type { Attachment } from './dispatcher.js';
import { COMPUTE_STAGE, STORAGE_BINDING, TEXTURE_BINDING } from './usage.js';

export type TexelType = 'f32' | 'u32' | 'i32';

const KINDS = { f32: 'float', u32: 'uint', i32: 'sint' } as const;

/** How a kernel binds a texture to load from it, or to store in it: its type in WGSL, and its layout. */
export function textureBinding(
  texel: TexelType,
  isArray: boolean,
  storeFormat?: GPUTextureFormat,
): { type: string; layout: Partial<GPUBindGroupLayoutEntry> } {
  const [shape, viewDimension] = isArray ? (['2d_array', '2d-array'] as const) : (['2d', '2d'] as const);
  if (storeFormat) {
    const layout = { storageTexture: { format: storeFormat, viewDimension } };
    return { type: `texture_storage_${shape}<${storeFormat}, write>`, layout };
  }
  const sampleType = texel === 'f32' ? 'unfilterable-float' : KINDS[texel];
  return { type: `texture_${shape}<${texel}>`, layout: { texture: { sampleType, viewDimension } } };
}

const mayBeCompatibilityMode = (device: GPUDevice): boolean =>
  !device.features.has('core-features-and-limits');

/** Compatibility mode binds a texture in one way only, and an array only with all its layers. */
export function bindingDimension(device: GPUDevice, texture: GPUTexture): GPUTextureViewDimension {
  const isArray = mayBeCompatibilityMode(device) && texture.depthOrArrayLayers > 1;
  return texture.textureBindingViewDimension ?? (isArray ? '2d-array' : '2d');
}

/**
 * One level of a texture: one layer of it, or all as an array. WebGPU lets a dispatch load from it or store in it, but
 * not both. So a kernel that does both loads from a snapshot, which is taken by a dispatch just before it.
 */
export class TextureMemory implements Attachment {
  readonly width: number;
  readonly height: number;
  readonly layers: number;
  readonly isArray: boolean;
  private readonly view: GPUTextureView;
  private snapshot?: { view: GPUTextureView; pipeline: GPUComputePipeline; group: GPUBindGroup };

  constructor(
    private readonly device: GPUDevice,
    private readonly texture: GPUTexture,
    private readonly type: TexelType,
    mipLevel: number,
    layer: number | 'all',
  ) {
    this.width = Math.max(1, texture.width >> mipLevel);
    this.height = Math.max(1, texture.height >> mipLevel);
    this.isArray = layer === 'all';
    this.layers = this.isArray ? texture.depthOrArrayLayers : 1;
    this.view = texture.createView({
      dimension: this.isArray ? '2d-array' : '2d',
      baseMipLevel: mipLevel,
      mipLevelCount: 1,
      baseArrayLayer: layer === 'all' ? 0 : layer,
      arrayLayerCount: this.layers,
    });
  }

  /** Compatibility mode lets a dispatch bind only one level of a texture. */
  excludes(other: Attachment): boolean {
    const isOtherView = other !== this && other instanceof TextureMemory && other.texture === this.texture;
    return isOtherView && mayBeCompatibilityMode(this.device);
  }

  resource(fromSnapshot: boolean): GPUTextureView {
    return fromSnapshot ? (this.snapshot ??= this.prepareSnapshot()).view : this.view;
  }

  takeSnapshot(pass: GPUComputePassEncoder): void {
    const { pipeline, group } = (this.snapshot ??= this.prepareSnapshot());
    pass.setPipeline(pipeline);
    pass.setBindGroup(0, group);
    pass.dispatchWorkgroups(ceilDiv(this.width, 8), ceilDiv(this.height, 8), this.layers);
  }

  private prepareSnapshot(): NonNullable<TextureMemory['snapshot']> {
    const { device, type, width, height, layers, isArray } = this;
    const format = `rgba32${KINDS[type]}` as const;
    const dimension = isArray ? '2d-array' : '2d';
    const view = device
      .createTexture({
        size: [width, height, layers],
        format,
        usage: TEXTURE_BINDING | STORAGE_BINDING,
        textureBindingViewDimension: dimension,
      })
      .createView({ dimension });
    const bindings = [textureBinding(type, isArray), textureBinding(type, isArray, format)];
    const at = isArray ? 'id.xy, id.z' : 'id.xy';
    const code = `
      @group(0) @binding(0) var original: ${bindings[0].type};
      @group(0) @binding(1) var snapshot: ${bindings[1].type};
      @compute @workgroup_size(8, 8) fn main(@builtin(global_invocation_id) id: vec3u) {
        if (all(id.xy < textureDimensions(snapshot))) { textureStore(snapshot, ${at}, textureLoad(original, ${at}, 0)); }
      }`;
    const layout = device.createBindGroupLayout({
      entries: bindings.map(({ layout }, binding) => ({ ...layout, binding, visibility: COMPUTE_STAGE })),
    });
    const pipeline = device.createComputePipeline({
      layout: device.createPipelineLayout({ bindGroupLayouts: [layout] }),
      compute: { module: device.createShaderModule({ code }) },
    });
    const group = device.createBindGroup({
      layout,
      entries: [this.view, view].map((resource, binding) => ({ binding, resource })),
    });
    return { view, pipeline, group };
  }
}
