import type { Entry } from '../case.js';
import { equals } from '../checks.js';
import { readBuffer } from './read-buffer.js';

const VEC4_BYTES = 16;
const WORKGROUP_SIZE = 256;

const CODE = `
@group(0) @binding(0) var<storage, read> source: array<vec4u>;
@group(0) @binding(1) var<storage, read_write> copy: array<vec4u>;

@compute @workgroup_size(${WORKGROUP_SIZE})
fn main(@builtin(global_invocation_id) id: vec3u) {
  if (id.x < arrayLength(&source)) { copy[id.x] = source[id.x]; }
}`;

/** The memory limit: a raw kernel in which each invocation copies one vec4. It checks its own output. */
export function vec4Copy(device: GPUDevice, data: ArrayBufferView<ArrayBuffer>): Entry<Uint32Array> {
  const words = new Uint32Array(data.buffer, data.byteOffset, data.byteLength / 4);
  const size = words.byteLength;
  if (size % VEC4_BYTES !== 0) throw new Error(`${size} bytes are not a whole number of vec4s`);

  function submit(record: (encoder: GPUCommandEncoder) => void): void {
    const encoder = device.createCommandEncoder();
    record(encoder);
    device.queue.submit([encoder.finish()]);
  }

  function compile(buffers: GPUBuffer[]): (encoder: GPUCommandEncoder) => void {
    const module = device.createShaderModule({ code: CODE });
    const pipeline = device.createComputePipeline({ layout: 'auto', compute: { module } });
    const entries = buffers.map((buffer, binding) => ({ binding, resource: { buffer } }));
    const bindings = device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries });
    return (encoder) => {
      const pass = encoder.beginComputePass();
      pass.setPipeline(pipeline);
      pass.setBindGroup(0, bindings);
      pass.dispatchWorkgroups(Math.ceil(size / VEC4_BYTES / WORKGROUP_SIZE));
      pass.end();
    };
  }

  return {
    name: 'vec4 copy',
    check: equals(words),
    setUp() {
      const usage = GPUBufferUsage.STORAGE | GPUBufferUsage.COPY_SRC | GPUBufferUsage.COPY_DST;
      const [source, copy] = [device.createBuffer({ size, usage }), device.createBuffer({ size, usage })];
      device.queue.writeBuffer(source, 0, words);
      let dispatch: ReturnType<typeof compile> | undefined;
      return {
        run: () => submit((dispatch ??= compile([source, copy]))),
        done: () => device.queue.onSubmittedWorkDone(),
        eraseOutput: () => submit((encoder) => encoder.clearBuffer(copy)),
        read: async () => new Uint32Array(await readBuffer(device, copy)),
        peakBytes: () => 2 * size,
        destroy: () => [source, copy].forEach((buffer) => buffer.destroy()),
      };
    },
  };
}
