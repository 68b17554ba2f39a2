/** Draws translucent splats from back to front. The number that are in view never leaves the device. */
import {
  bool,
  type Context,
  copyIf,
  counting,
  f32,
  field,
  fill,
  functor,
  gather,
  map,
  mat4x4,
  type Readable,
  slice,
  sortByKey,
  struct,
  take,
  u32,
  vec3,
  vec4,
  zip,
} from 'impulse-gpu';
import { Sprite, spritePipeline } from './sprite-pipeline.js';

export const Splat = struct({ centre: vec3(f32), colour: vec4(f32) });

const isInView = functor({ clip: vec4(f32) }, bool)`all(abs(clip.xyz) <= clip.www) && clip.z >= 0`;

/** Adds one frame to the application's encoder. The matrix is a perspective one, in column-major order. */
export type DrawFrame = (encoder: GPUCommandEncoder, target: GPUTexture, viewProjection: number[]) => void;

/** `radius` is half the side of a splat, where the target's side is 2. */
export function splatRenderer(
  gpu: Context,
  splats: Readable<typeof Splat>,
  { format, radius }: { format: GPUTextureFormat; radius: number },
): DrawFrame {
  const { length } = splats;
  const [depths, order] = [gpu.vector(f32, length), gpu.vector(u32, length)];
  const sprites = gpu.vector(Sprite, length);
  const drawArguments = gpu.vector(u32, [4, 0, 0, 0]);
  const pipeline = spritePipeline(gpu.device, format, radius);

  const camera = mat4x4(f32)(new Float32Array(16));
  const projected = map(
    splats,
    functor({ splat: Splat }, Sprite)`${Sprite}(${camera} * vec4f(splat.centre, 1), splat.colour)`,
  );
  const cullAndSort = gpu.record(() => {
    const clip = field(projected, 'clip');
    const candidates = zip(field(clip, 'w'), counting(u32, length));
    const visible = copyIf(candidates, zip(depths, order), isInView, { stencil: clip });
    sortByKey(take(depths, visible), take(order, visible), { descending: true });
    gather(take(order, visible), projected, sprites);
    fill(slice(drawArguments, 1, 2), visible); // The instance count.
  });

  return (encoder, target, viewProjection) => {
    camera.value = viewProjection;
    gpu.encode(encoder, () => {
      cullAndSort.replay();
    });

    const pass = encoder.beginRenderPass({
      colorAttachments: [{ view: target.createView(), loadOp: 'clear', storeOp: 'store' }],
    });
    pass.setPipeline(pipeline);
    pass.setVertexBuffer(0, sprites.buffer);
    pass.drawIndirect(drawArguments.buffer, 0);
    pass.end();
  };
}
