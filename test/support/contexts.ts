import { type Context, type ContextOptions, createContext, ImpulseError } from 'impulse-gpu';
import { afterAll, describe, expect, onTestFinished } from 'vitest';

export const SHAPES = ['serial', 'cooperative'] as const;

/** Where kernels can run: on the device in either shape, or on the host. */
export const PLACES = [...SHAPES, 'host'] as const;
export type Place = (typeof PLACES)[number];

export const optionsFor = (place: Place): ContextOptions =>
  place === 'host' ? { backend: place } : { kernels: place };

/** What every WebGPU device offers, outside compatibility mode. */
export const DEFAULT_LIMITS = {
  maxStorageBuffersPerShaderStage: 8,
  maxComputeWorkgroupStorageSize: 16384,
  maxComputeInvocationsPerWorkgroup: 256,
};

export const COMPATIBILITY_LIMITS = { ...DEFAULT_LIMITS, maxComputeInvocationsPerWorkgroup: 128 };

/** Tiny workgroups make tiles of a few elements, so that short inputs reach every level of every kernel. */
export const TINY_LIMITS = { maxComputeInvocationsPerWorkgroup: 8, maxComputeWorkgroupsPerDimension: 3 };

const CONFIGURATIONS: [string, ContextOptions][] = [
  ['serial', { kernels: 'serial' }],
  ['cooperative', { kernels: 'cooperative' }],
  ['cooperative, tiny limits [slow]', { kernels: 'cooperative', limits: TINY_LIMITS }],
  ['host', { backend: 'host' }],
];

/** Each kernel shape at the device's own limits, and the host. */
export const FULL_SIZE = CONFIGURATIONS.filter(([, { limits }]) => !limits);

/** `IMPULSE_BACKEND=host` moves the tests that ask for no kernel shape to the host, where those of WebGPU itself fail. */
const open = (options: ContextOptions = {}): Promise<Context> =>
  createContext({
    backend: process.env.IMPULSE_BACKEND === 'host' && !options.kernels ? 'host' : 'webgpu',
    ...options,
  });

/** A context for a whole suite. */
export async function suiteContext(options?: ContextOptions): Promise<Context> {
  const gpu = await open(options);
  afterAll(() => gpu.destroy());
  return gpu;
}

/** A context for one test. */
export async function testContext(options?: ContextOptions): Promise<Context> {
  const gpu = await open(options);
  onTestFinished(() => gpu.destroy());
  return gpu;
}

/** Defines the suite once for each kernel shape and set of limits. */
export function describeKernels(
  name: string,
  suite: (gpu: Context) => void,
  configurations = CONFIGURATIONS,
): void {
  describe.each(configurations)(`${name} (%s)`, async (_, options) => {
    suite(await suiteContext(options));
  });
}

function expectError(error: unknown, code: string, message?: RegExp): void {
  expect(error).toBeInstanceOf(ImpulseError);
  expect((error as ImpulseError).code, (error as ImpulseError).message).toBe(code);
  if (message) expect((error as ImpulseError).message).toMatch(message);
}

export function expectThrow(action: () => unknown, code: string, message?: RegExp): void {
  let thrown: unknown;
  try {
    action();
  } catch (error) {
    thrown = error;
  }
  expectError(thrown, code, message);
}

export async function expectRejection(
  result: PromiseLike<unknown>,
  code: string,
  message?: RegExp,
): Promise<void> {
  expectError(
    await result.then(
      () => undefined,
      (error: unknown) => error,
    ),
    code,
    message,
  );
}
