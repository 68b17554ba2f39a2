/** What only Node needs. It is imported on demand, so that no page fetches it. Sharing a module with the rest would split their chunk. */
export { napDuring } from './dawn-polling.js';

// Dawn crashes the process if its instance is collected while a device lives, so there is one, kept for good.
let instance: GPU | undefined;

// Dawn then zeroes workgroup memory with a loop. SwiftShader unrolls its own way, taking seconds for each kernel.
const OPTIONS = ['disable-dawn-features=use_vulkan_zero_initialize_workgroup_memory_extension'];

/** `binding` is the `webgpu` package, or what stands for it outside Node. */
export function openDawn(binding: { create?: (options: string[]) => GPU }): GPU | undefined {
  return (instance ??= binding.create?.(OPTIONS));
}
