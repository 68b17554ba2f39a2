/** Indirect dispatch: a small kernel turns a count of workgroups that only the device knows into dispatch arguments. */
import type { Entry, Module } from '../codegen/builder.js';
import { code } from '../codegen/code.js';
import { uint } from '../codegen/parameter.js';
import type { Source } from '../codegen/source.js';
import { ceilDiv } from '../core/math.js';
import type { Extent, Range } from '../ranges/range.js';
import { type Indirect, INDIRECT_BYTES, loadOf, workgroupsPerDispatch } from '../runtime/launch.js';
import type { Storage } from '../runtime/storage.js';
import { u32 } from '../types/scalars.js';
import type { Call } from './call.js';

/** Starting fewer idle invocations than this costs less than counting the workgroups. */
const MIN_INVOCATIONS = 2 ** 14;

/** The host has few invocations, but copies all the elements that they might reach. */
const MIN_HOST_ELEMENTS = 2 ** 16;

/** Launches the kernel that counts `workgroups`, unless that would not pay or the call has counted them already. */
export function countOnDevice(
  call: Call,
  workgroups: Extent,
  module: Module,
  buffers: readonly Storage[],
  elements = 0,
): Indirect | undefined {
  const { runtime, counted } = call;
  const { length, deviceLength } = workgroups;
  const pays = runtime.onHost
    ? elements >= MIN_HOST_ELEMENTS
    : length * module.workgroupSize >= MIN_INVOCATIONS;
  if (!deviceLength || length < 2 || !pays) return undefined;

  const load = loadOf(runtime, { module, buffers, workgroups: length, elements });
  const perDispatch = Math.min(length, workgroupsPerDispatch(runtime, length, load));
  const earlier = counted.get(workgroups);
  if (earlier && earlier.perDispatch <= perDispatch) return earlier;

  const dispatches = ceilDiv(length, perDispatch);
  if (dispatches * INDIRECT_BYTES > runtime.allocator.maxBytes) return undefined;
  const sizes = call.scratch(u32, (dispatches * INDIRECT_BYTES) / 4);
  call.launch(countKernel, { sizes, count: deviceLength, most: uint('most', perDispatch) }, dispatches);
  const indirect = { storage: sizes.storage, perDispatch };
  counted.set(workgroups, indirect);
  return indirect;
}

/** Each workgroup writes the size of one dispatch. As in a direct launch, the first dispatch is never empty. */
function countKernel({ sizes, count, most }: { sizes: Range; count: Source; most: Source }): Entry {
  const body = code`
    let count = max(${count}, 1u);
    ${sizes.store}(3u * group, min(count - min(count, group * ${most}), ${most}));
    ${sizes.store}(3u * group + 1u, 1u);
    ${sizes.store}(3u * group + 2u, 1u);`;
  return { name: 'count_workgroups', workgroupSize: 1, body };
}
