/** Plain WebGPU, which knows nothing of the library. With no depth buffer, what is drawn last is in front. */
import { FORMAT, webGpuCanvas } from '../canvas.js';

const SHADER = /* wgsl */ `
override aspect: f32;
override radius: f32;
@group(0) @binding(0) var<storage> particles: array<vec4f>;

struct Corner {
  @builtin(position) position: vec4f,
  @location(0) offset: vec2f,
  @location(1) colour: vec3f,
}

@vertex
fn corner(@builtin(vertex_index) vertex: u32) -> Corner {
  let p = particles[vertex / 6];
  let k = array(0u, 1, 2, 2, 1, 3)[vertex % 6];
  let offset = 2 * vec2f(vec2u(k & 1, k >> 1)) - 1;
  let place = 3.5 * (p.xy + radius * offset) / vec2f(aspect, 1);
  let colour = vec3f(0.72, 0.5, 0.62) + vec3f(0.36, 0.3, 0.38) * cos(6.2831853 * (p.w + vec3f(0, 0.22, 0.5)));
  return Corner(vec4f(place, 0, 13 - p.z), offset, colour * mix(0.4, 1.15, smoothstep(-2.2, 1.6, p.z)));
}

@fragment
fn bead(at: Corner) -> @location(0) vec4f {
  let reach = length(at.offset);
  let light = 1.1 - 0.45 * distance(at.offset, vec2f(-0.35, 0.4));
  return vec4f(light * at.colour, 1) * 0.92 * (1 - smoothstep(0.75, 1, reach));
}`;

const OVER: GPUBlendComponent = { srcFactor: 'one', dstFactor: 'one-minus-src-alpha' };

/** A function that adds a pass which draws the particles, in the order of the buffer. */
export async function createRenderer(
  device: GPUDevice,
  canvas: HTMLCanvasElement,
  buffer: GPUBuffer,
  count: number,
): Promise<(encoder: GPUCommandEncoder) => void> {
  const context = webGpuCanvas(canvas, device);
  const module = device.createShaderModule({ code: SHADER });
  const pipeline = await device.createRenderPipelineAsync({
    layout: 'auto',
    vertex: { module, constants: { aspect: canvas.width / canvas.height, radius: 1.05 / Math.cbrt(count) } },
    fragment: { module, targets: [{ format: FORMAT, blend: { color: OVER, alpha: OVER } }] },
  });
  const bindings = device.createBindGroup({
    layout: pipeline.getBindGroupLayout(0),
    entries: [{ binding: 0, resource: { buffer } }],
  });
  return (encoder) => {
    const view = context.getCurrentTexture().createView();
    const pass = encoder.beginRenderPass({
      colorAttachments: [{ view, loadOp: 'clear', storeOp: 'store', clearValue: [0.031, 0.035, 0.055, 1] }],
    });
    pass.setPipeline(pipeline);
    pass.setBindGroup(0, bindings);
    pass.draw(6 * count);
    pass.end();
  };
}
