// Shared by Node and Deno, so it imports nothing.

/** The compiler's complaint about this WGSL, if it has one. It makes no pipeline, so no driver compiles anything. */
export async function complaintAbout(device: GPUDevice, code: string): Promise<string | undefined> {
  device.pushErrorScope('validation');
  device.createShaderModule({ code });
  return (await device.popErrorScope())?.message;
}

export async function openDevice(gpu: GPU | undefined): Promise<GPUDevice> {
  const adapter = await gpu?.requestAdapter();
  if (!adapter) throw new Error('There is no WebGPU adapter.');
  const wanted: GPUFeatureName[] = ['shader-f16', 'subgroups'];
  return adapter.requestDevice({ requiredFeatures: wanted.filter((name) => adapter.features.has(name)) });
}
