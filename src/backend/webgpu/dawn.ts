/** What only Node needs. It is imported on demand, so that no page fetches it. */
export { napDuring } from './dawn-polling.js';

// Dawn crashes the process if its instance is collected while a device lives, so there is one, kept for good.
let instance: Promise<GPU | undefined> | undefined;

// Dawn then zeroes workgroup memory with a loop. SwiftShader unrolls its own way, taking seconds for each kernel.
const OPTIONS = ['disable-dawn-features=use_vulkan_zero_initialize_workgroup_memory_extension'];

export function openDawn(): Promise<GPU | undefined> {
  return (instance ??= import('#dawn').then(({ create }: { create?: (options: string[]) => GPU }) =>
    create?.(OPTIONS),
  ));
}
