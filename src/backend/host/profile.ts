/** What the host offers, on this thread or in a worker. */
import type { AdapterInfo, Limits } from '../backend.js';

export const HOST_LIMITS: Limits = {
  maxBufferSize: 2 ** 31,
  maxStorageBufferBindingSize: 2 ** 31,
  maxStorageBuffersPerShaderStage: 64,
  maxComputeWorkgroupStorageSize: 16384,
  maxComputeInvocationsPerWorkgroup: 256,
  maxComputeWorkgroupSizeX: 256,
  maxComputeWorkgroupsPerDimension: 2 ** 31,
};

export const describeHost = (description: string): AdapterInfo => ({
  description,
  vendor: '',
  architecture: 'WebAssembly',
  software: true,
});
