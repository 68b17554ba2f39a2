/** The application's side of the depth sort: an ordinary render pipeline that blends one square for each instance. */
import { f32, struct, vec4 } from 'impulse-gpu';

/** A position in clip space, and a colour with premultiplied alpha. */
export const Sprite = struct({ clip: vec4(f32), colour: vec4(f32) });

const SHADER = `
  override radius: f32;

  struct Corner { @builtin(position) position: vec4f, @location(0) colour: vec4f }

  @vertex fn place(@builtin(vertex_index) k: u32, @location(0) clip: vec4f, @location(1) colour: vec4f) -> Corner {
    let offset = radius * (2 * vec2f(vec2u(k % 2, k / 2)) - 1);
    return Corner(vec4f(clip.xy + offset * clip.w, clip.zw), colour);
  }

  @fragment fn paint(corner: Corner) -> @location(0) vec4f { return corner.colour; }`;

export function spritePipeline(
  device: GPUDevice,
  format: GPUTextureFormat,
  radius: number,
): GPURenderPipeline {
  const module = device.createShaderModule({ code: SHADER });
  const over: GPUBlendComponent = { srcFactor: 'one', dstFactor: 'one-minus-src-alpha' };
  const instances: GPUVertexBufferLayout = {
    arrayStride: Sprite.bytes,
    stepMode: 'instance',
    attributes: [
      { shaderLocation: 0, offset: 0, format: 'float32x4' },
      { shaderLocation: 1, offset: 16, format: 'float32x4' },
    ],
  };
  return device.createRenderPipeline({
    layout: 'auto',
    vertex: { module, buffers: [instances], constants: { radius } },
    fragment: { module, targets: [{ format, blend: { color: over, alpha: over } }] },
    primitive: { topology: 'triangle-strip' },
  });
}
