import type { Failure } from '../backend.js';

/** Runs `action`, and keeps the errors that it causes from the device's other users. */
export function captureErrors<T>(device: GPUDevice, action: () => T): [T, Promise<Failure | undefined>] {
  device.pushErrorScope('validation');
  device.pushErrorScope('internal');
  device.pushErrorScope('out-of-memory');
  let result: T;
  let errors: Promise<(GPUError | null)[]>;
  try {
    result = action();
  } finally {
    errors = Promise.all([device.popErrorScope(), device.popErrorScope(), device.popErrorScope()]);
  }
  return [result, errors.then(classify, deviceLost)];
}

function classify([memory, internal, validation]: (GPUError | null)[]): Failure | undefined {
  if (memory) {
    const message = `the device is out of memory; destroy vectors that are no longer needed. ${memory.message}`;
    return { code: 'out-of-memory', message };
  }
  const error = validation ?? internal;
  return error ? { code: 'validation', message: `the device refused the work. ${error.message}` } : undefined;
}

export function deviceLost(reason: unknown): Failure {
  const detail = (reason as { message?: string } | undefined)?.message || 'no reason was given';
  return {
    code: 'device-lost',
    message: `the device was lost (${detail}); create a new context and its vectors again.`,
  };
}
