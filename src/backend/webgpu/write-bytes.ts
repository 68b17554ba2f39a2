/** WebGPU writes whole words. The bytes on either side of them are merged into their words by a kernel. */
import { roundUp } from '../../math.js';
import { COPY_DST, UNIFORM } from './usage.js';

const MERGE_BYTES = `
@group(0) @binding(0) var<storage, read_write> words: array<u32>;
// Each is an index, the bits to keep, and the bits to set.
@group(0) @binding(1) var<uniform> edits: array<vec4u, 2>;
@compute @workgroup_size(1) fn main() {
  for (var k = 0; k < 2; k++) { words[edits[k].x] = (words[edits[k].x] & edits[k].y) | edits[k].z; }
}`;

const mergers = /* @__PURE__ */ new WeakMap<GPUDevice, { pipeline: GPUComputePipeline; edits: GPUBuffer }>();

export function writeBytes(device: GPUDevice, buffer: GPUBuffer, offset: number, data: Uint8Array): void {
  const end = offset + data.length;
  const [first, last] = [roundUp(offset, 4), end - (end % 4)];
  if (first < last)
    device.queue.writeBuffer(buffer, first, data.buffer, data.byteOffset + first - offset, last - first);
  if (first === offset && last === end) return;

  const edits = [offset, end - 1].flatMap((edge) => {
    const start = edge - (edge % 4);
    let [keep, set] = [~0, 0];
    for (let at = Math.max(start, offset); at < Math.min(start + 4, end); at++) {
      keep &= ~(0xff << (8 * (at - start)));
      set |= data[at - offset] << (8 * (at - start));
    }
    return [start / 4, keep, set, 0];
  });
  merge(device, buffer, Uint32Array.from(edits));
}

function merge(device: GPUDevice, buffer: GPUBuffer, words: Uint32Array<ArrayBuffer>): void {
  const { pipeline, edits } = mergers.get(device) ?? {
    pipeline: device.createComputePipeline({
      layout: 'auto',
      compute: { module: device.createShaderModule({ code: MERGE_BYTES }) },
    }),
    edits: device.createBuffer({ size: words.byteLength, usage: UNIFORM | COPY_DST }),
  };
  mergers.set(device, { pipeline, edits });
  device.queue.writeBuffer(edits, 0, words);
  const entries = [buffer, edits].map((buffer, binding) => ({ binding, resource: { buffer } }));
  const encoder = device.createCommandEncoder();
  const pass = encoder.beginComputePass();
  pass.setPipeline(pipeline);
  pass.setBindGroup(0, device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries }));
  pass.dispatchWorkgroups(1);
  pass.end();
  device.queue.submit([encoder.finish()]);
}
