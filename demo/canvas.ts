/** The one format that a canvas can show and a kernel can write, on every device. */
export const FORMAT = 'rgba8unorm';

export function webGpuCanvas(canvas: HTMLCanvasElement, device: GPUDevice): GPUCanvasContext {
  const context = canvas.getContext('webgpu') as GPUCanvasContext;
  const usage = GPUTextureUsage.RENDER_ATTACHMENT | GPUTextureUsage.COPY_DST;
  context.configure({ device, format: FORMAT, usage, alphaMode: 'opaque' });
  return context;
}
