import { roundUp } from '../../core/math.js';
import type { Dispatch } from '../backend.js';
import { WebGpuPipeline } from './pipeline.js';

const MERGE_BYTES = {
  name: 'merge_bytes',
  // The parameters are an index, the bits to keep, and the bits to set.
  code: `@group(0) @binding(0) var<uniform> edit: vec4u;
@group(0) @binding(1) var<storage, read_write> words: array<u32>;
@compute @workgroup_size(1) fn main() { words[edit.x] = (words[edit.x] & edit.y) | edit.z; }`,
  origins: [],
  bindings: [{ buffer: 0, writes: true }],
  parameterWords: 3,
};

const mergers = /* @__PURE__ */ new WeakMap<GPUDevice, WebGpuPipeline>();

/** WebGPU writes only whole words. Writes those, and returns dispatches that merge in the bytes on either side. */
export function writeWords(
  device: GPUDevice,
  buffer: GPUBuffer,
  offset: number,
  data: Uint8Array,
): Dispatch[] {
  const end = offset + data.length;
  const [first, last] = [roundUp(offset, 4), end - (end % 4)];
  if (first < last)
    device.queue.writeBuffer(buffer, first, data.buffer, data.byteOffset + first - offset, last - first);
  const starts = new Set([offset, end].flatMap((edge) => (edge % 4 === 0 ? [] : edge - (edge % 4))));
  return [...starts].map((start) => {
    let [keep, set] = [~0, 0];
    for (let at = Math.max(start, offset); at < Math.min(start + 4, end); at++) {
      keep &= ~(0xff << (8 * (at - start)));
      set |= data[at - offset] << (8 * (at - start));
    }
    const pipeline = mergers.get(device) ?? new WebGpuPipeline(device, MERGE_BYTES);
    mergers.set(device, pipeline);
    // The whole buffer may be more than can be bound.
    const lead = start % 256;
    const buffers = [{ buffer, offset: start - lead, size: lead + 4 }];
    return { kind: 'dispatch', pipeline, buffers, parameters: [lead / 4, keep, set], workgroups: 1 };
  });
}
