/**
 * Finds a driver that cuts loops short. In Mesa 22.3's llvmpipe, all loops of an invocation share 65,535 iterations.
 * It is imported on demand, and imports only types.
 */
import type { Module } from '../../codegen/builder.js';
import type { Backend, Failure } from '../backend.js';

const ITERATIONS = 70_000;

// A compiler could replace a loop that only counted, so this one has other work too.
const COUNT_ITERATIONS: Module = {
  name: 'count_iterations',
  code: `@group(0) @binding(0) var<uniform> wanted: vec4u;
@group(0) @binding(1) var<storage, read_write> result: vec2u;
@compute @workgroup_size(1) fn main() {
  var state = vec2u();
  while (state.x < wanted.x) { state = vec2u(state.x + 1u, state.y * state.y + state.x); }
  result = state;
}`,
  workgroupSize: 1,
  workgroupBytes: 0,
  hasBarriers: false,
  parameters: [],
  parameterWords: 1,
  bindings: [{ buffer: 0, writes: true }],
  origins: [],
};

/** Whether the driver has that fault. */
export async function cutsLoopsShort(backend: Backend): Promise<boolean> {
  const { memory } = backend.allocate(8);
  const { pipeline } = backend.compile(COUNT_ITERATIONS);
  const result = await new Promise<ArrayBuffer | Failure>((deliver) => {
    void backend.submit([
      { kind: 'dispatch', pipeline, buffers: [memory], parameters: [ITERATIONS], workgroups: 1 },
      { kind: 'read', from: memory, offset: 0, bytes: 4, deliver },
    ]);
  });
  backend.free(memory);
  // A device that cannot run this reports its failure at the first real call.
  return !('code' in result) && new Uint32Array(result)[0] < ITERATIONS;
}
