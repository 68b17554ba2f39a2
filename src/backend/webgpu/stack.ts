/** Which implementation of WebGPU is under a device. The API does not say, and each has faults to work around. */
import { captureErrors } from './error-scope.js';
import { isFirefox } from './firefox-polling.js';

const dawnDevices = /* @__PURE__ */ new WeakSet<GPUDevice>();

/** False for a device that `identifyStack` has not seen, or could not place. */
export const isKnownDawn = (device: GPUDevice): boolean => dawnDevices.has(device);

/** Dawn is known by the wording of its errors, which is the same in Chromium, in Node and wherever else it is embedded. */
export async function identifyStack(device: GPUDevice): Promise<void> {
  const isWgpu = isFirefox() || 'Deno' in globalThis;
  if (isWgpu || isKnownDawn(device)) return;
  const [, verdict] = captureErrors(device, () => {
    device.createBuffer({ size: 4, usage: 0 }).destroy();
  });
  if ((await verdict)?.message.includes('While calling [Device')) dawnDevices.add(device);
}
