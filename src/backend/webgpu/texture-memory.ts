import { ceilDiv } from '../../math.js';
import type { Attachment } from './dispatcher.js';
import { COMPUTE_STAGE, STORAGE_BINDING, TEXTURE_BINDING } from './usage.js';

export type TexelType = 'f32' | 'u32' | 'i32';

const KINDS = { f32: 'float', u32: 'uint', i32: 'sint' } as const;

/** How a kernel binds a texture to load from it, or to store in it. */
export function textureLayout(
  type: TexelType,
  storeFormat?: GPUTextureFormat,
): Partial<GPUBindGroupLayoutEntry> {
  if (storeFormat) return { storageTexture: { format: storeFormat } };
  return { texture: { sampleType: type === 'f32' ? 'unfilterable-float' : KINDS[type] } };
}

/**
 * One level of one layer of a texture. WebGPU lets a dispatch load from a texture or store in it, but not both. So a
 * kernel that does both loads from a snapshot, which is taken by a dispatch just before it.
 */
export class TextureMemory implements Attachment {
  private snapshot?: { view: GPUTextureView; pipeline: GPUComputePipeline; group: GPUBindGroup };

  constructor(
    private readonly device: GPUDevice,
    private readonly view: GPUTextureView,
    private readonly type: TexelType,
    private readonly width: number,
    private readonly height: number,
  ) {}

  resource(fromSnapshot: boolean): GPUTextureView {
    return fromSnapshot ? (this.snapshot ??= this.prepareSnapshot()).view : this.view;
  }

  takeSnapshot(pass: GPUComputePassEncoder): void {
    const { pipeline, group } = (this.snapshot ??= this.prepareSnapshot());
    pass.setPipeline(pipeline);
    pass.setBindGroup(0, group);
    pass.dispatchWorkgroups(ceilDiv(this.width, 8), ceilDiv(this.height, 8));
  }

  private prepareSnapshot(): NonNullable<TextureMemory['snapshot']> {
    const { device, type, width, height } = this;
    const format = `rgba32${KINDS[type]}` as const;
    const view = device
      .createTexture({ size: [width, height], format, usage: TEXTURE_BINDING | STORAGE_BINDING })
      .createView();
    const code = `
      @group(0) @binding(0) var original: texture_2d<${type}>;
      @group(0) @binding(1) var snapshot: texture_storage_2d<${format}, write>;
      @compute @workgroup_size(8, 8) fn main(@builtin(global_invocation_id) id: vec3u) {
        if (all(id.xy < textureDimensions(snapshot))) { textureStore(snapshot, id.xy, textureLoad(original, id.xy, 0)); }
      }`;
    const layouts = [textureLayout(type), textureLayout(type, format)];
    const layout = device.createBindGroupLayout({
      entries: layouts.map((entry, binding) => ({ ...entry, binding, visibility: COMPUTE_STAGE })),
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
