/** The sizes in the primitives' tuning that are worth measuring on a device. */
import { type DeviceProfile, type KernelShape, maxWorkgroupSize, type Runtime } from './runtime.js';
import type { ElementType } from '../types/element-type.js';

/** `'fold'` stands for the reduce and scan kernels. Saved tuning holds these names, so they cannot change. */
export type TunedKernel = 'for-each' | 'fold' | 'radix';

/** A kernel's measured sizes. One that is absent keeps its default. */
export interface Measured {
  workgroupSize?: number;
  /** The number of loads that each invocation of a cooperative kernel makes. */
  chunks?: number;
  /** The most elements for each invocation of a serial kernel. */
  run?: number;
}

/** One size that can be tuned. `device.tuned` may hold any of its candidates under `key`; any other value is ignored. */
interface Knob {
  readonly kernel: TunedKernel;
  readonly size: keyof Measured;
  readonly key: string;
  readonly candidates: readonly number[];
}

const CANDIDATES: Record<KernelShape, Record<TunedKernel, Partial<Record<keyof Measured, number[]>>>> = {
  cooperative: {
    'for-each': { workgroupSize: [64, 128, 256], chunks: [1, 2, 4, 8] },
    fold: { workgroupSize: [64, 128, 256], chunks: [2, 4, 8] },
    radix: { workgroupSize: [64, 128, 256] },
  },
  serial: {
    'for-each': { workgroupSize: [8, 16, 64], run: [256, 1024, 4096] },
    fold: { workgroupSize: [8, 16, 64], run: [512, 2048, 8192] },
    radix: { workgroupSize: [8, 16, 32], run: [4096, 16384, 65536] },
  },
};

/** The knobs of a kernel. Types of one size share them, and the radix sort has one set for all types. */
export function knobsOf(device: DeviceProfile, kernel: TunedKernel, type: ElementType): Knob[] {
  if (device.onHost) return [];
  const prefix = `${device.kernels} ${kernel}${kernel === 'radix' ? '' : ` of ${type.bytes} bytes`}`;
  return Object.entries(CANDIDATES[device.kernels][kernel]).map(([size, values]) => ({
    kernel,
    size: size as keyof Measured,
    key: `${prefix}: ${size}`,
    candidates: values.filter((value) => size !== 'workgroupSize' || value <= maxWorkgroupSize(device)),
  }));
}

/** Replaces the runtime's tuning. What reads the knobs comes with it, so an application that never tunes does not load that. */
export function setTuning(runtime: Runtime, tuned: DeviceProfile['tuned']): void {
  runtime.tuned = tuned;
  runtime.measured = tuned && ((kernel, type) => measured(runtime, kernel, type));
}

function measured(device: DeviceProfile, kernel: TunedKernel, type: ElementType): Measured {
  const sizes: Measured = {};
  for (const { size, key, candidates } of knobsOf(device, kernel, type))
    sizes[size] = candidates.find((value) => value === device.tuned?.get(key));
  return sizes;
}
