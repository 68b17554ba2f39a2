import type { Context, ContextOptions } from 'impulse-gpu';
import { afterAll, expect } from 'vitest';
import { describeKernels, optionsFor, type Place } from './contexts.js';

/** Pages of `bytes`, as windows on one buffer or, if `split`, as buffers of their own. */
export const pagesOf = (bytes: number, split = false): ContextOptions['limits'] => ({
  [split ? 'maxBufferSize' : 'maxStorageBufferBindingSize']: bytes,
  maxStorageBuffersPerShaderStage: 8,
});

/** The device's own limits are higher, so it would not object to a binding that is past the lowered ones. */
function watchBindings({ device, limits }: Context): void {
  const create = device.createBindGroup.bind(device);
  let [mostBytes, mostBuffers] = [0, 0];
  device.createBindGroup = (descriptor) => {
    const storage = [...descriptor.entries]
      .map(({ resource }) => resource as GPUBufferBinding)
      .filter(({ buffer }) => buffer.usage & 0x80);
    mostBytes = Math.max(mostBytes, ...storage.map(({ buffer, size }) => size ?? buffer.size));
    mostBuffers = Math.max(mostBuffers, storage.length);
    return create(descriptor);
  };
  afterAll(() => {
    expect(mostBytes).toBeLessThanOrEqual(Math.min(limits.maxStorageBufferBindingSize, limits.maxBufferSize));
    expect(mostBuffers).toBeLessThanOrEqual(limits.maxStorageBuffersPerShaderStage);
  });
}

/** Defines a suite on pages of `bytes`. The serial shape has windows, and the other places have split buffers. */
export function describePaged(
  name: string,
  place: Place,
  bytes: number,
  suite: (gpu: Context) => void,
): void {
  const limits = { ...pagesOf(bytes, place !== 'serial'), maxComputeInvocationsPerWorkgroup: 32 };
  describeKernels(
    name,
    (gpu) => {
      if (place !== 'host') watchBindings(gpu);
      suite(gpu);
    },
    [[place, { ...optionsFor(place), limits }]],
  );
}
