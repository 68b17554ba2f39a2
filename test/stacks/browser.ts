import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { type Browser, chromium } from 'playwright-core';

/** The last three let a canvas show what WebGPU draws. */
export const WEBGPU_FLAGS = [
  '--enable-unsafe-webgpu',
  '--use-webgpu-adapter=swiftshader',
  // Dawn then zeroes workgroup memory with a loop. SwiftShader unrolls its own way, taking seconds for each kernel.
  '--disable-dawn-features=use_vulkan_zero_initialize_workgroup_memory_extension',
  '--enable-features=Vulkan',
  '--use-vulkan=swiftshader',
  '--use-angle=swiftshader',
];

const OFFLINE_FLAGS = [
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--disable-quic',
];

export function launchChromium(flags: string[]): Promise<Browser> {
  const onPath = (process.env.PATH ?? '').split(delimiter).map((folder) => join(folder, 'chromium'));
  const executablePath = process.env.CHROMIUM ?? onPath.find(existsSync);
  if (!executablePath)
    throw new Error('chromium is not on the PATH: install it, or set CHROMIUM to its executable.');
  return chromium.launch({ executablePath, args: [...OFFLINE_FLAGS, ...flags] });
}
