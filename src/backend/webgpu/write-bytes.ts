/** WebGPU writes whole words. The bytes on either side of them are merged into their words by a kernel. */
import { roundUp } from '../../math.js';
import { COPY_DST, UNIFORM } from './usage.js';

const MERGE_BYTES = `
@group(0) @binding(0) var<storage, read_write> words: array<u32>;
// An index, the bits to keep, and the bits to set.
@group(0) @binding(1) var<uniform> edit: vec4u;
@compute @workgroup_size(1) fn main() { words[edit.x] = (words[edit.x] & edit.y) | edit.z; }`;

const mergers = /* @__PURE__ */ new WeakMap<GPUDevice, { pipeline: GPUComputePipeline; edits: GPUBuffer }>();

export function writeBytes(device: GPUDevice, buffer: GPUBuffer, offset: number, data: Uint8Array): void {
  const end = offset + data.length;
  const [first, last] = [roundUp(offset, 4), end - (end % 4)];
  if (first < last)
    device.queue.writeBuffer(buffer, first, data.buffer, data.byteOffset + first - offset, last - first);
  for (const start of new Set([offset, end].flatMap((edge) => (edge % 4 === 0 ? [] : edge - (edge % 4))))) {
    let [keep, set] = [~0, 0];
    for (let at = Math.max(start, offset); at < Math.min(start + 4, end); at++) {
      keep &= ~(0xff << (8 * (at - start)));
      set |= data[at - offset] << (8 * (at - start));
    }
    // The whole buffer may be more than can be bound.
    const lead = start % 256;
    merge(device, { buffer, offset: start - lead, size: lead + 4 }, Uint32Array.of(lead / 4, keep, set, 0));
  }
}

function merge(device: GPUDevice, target: GPUBufferBinding, words: Uint32Array<ArrayBuffer>): void {
  const { pipeline, edits } = mergers.get(device) ?? {
    pipeline: device.createComputePipeline({
      layout: 'auto',
      compute: { module: device.createShaderModule({ code: MERGE_BYTES }) },
    }),
    edits: device.createBuffer({ size: words.byteLength, usage: UNIFORM | COPY_DST }),
  };
  mergers.set(device, { pipeline, edits });
  device.queue.writeBuffer(edits, 0, words);
  const entries = [target, { buffer: edits }].map((resource, binding) => ({ binding, resource }));
  const encoder = device.createCommandEncoder();
  const pass = encoder.beginComputePass();
  pass.setPipeline(pipeline);
  pass.setBindGroup(0, device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries }));
  pass.dispatchWorkgroups(1);
  pass.end();
  device.queue.submit([encoder.finish()]);
}
