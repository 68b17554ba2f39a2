/** How memory that one binding cannot hold is divided into pages. */
import type { Limits } from '../backend/backend.js';
import { ImpulseError } from '../core/errors.js';
import { floorPowerOfTwo } from '../core/math.js';

/** Kernels count words in a `u32`. */
const MAX_BYTES = 2 ** 34;

/** The number of pages is bounded because some algorithms take a dispatch for each pair of them. */
const MAX_PAGES = 4096;

/** The most that a kernel can bind as one buffer. Anything larger has pages. */
export const maxBindingBytes = ({ maxBufferSize, maxStorageBufferBindingSize }: Limits): number =>
  Math.floor(Math.min(maxBufferSize, maxStorageBufferBindingSize) / 16) * 16;

export const pageBytesOf = (limits: Limits): number =>
  floorPowerOfTwo(Math.min(maxBindingBytes(limits), 2 ** 31));

/** The name and value of the limit that sets the size of a page. */
export function bindingLimit(limits: Limits): string {
  const name =
    limits.maxBufferSize < limits.maxStorageBufferBindingSize
      ? 'maxBufferSize'
      : 'maxStorageBufferBindingSize';
  return `${name} is ${limits[name]}`;
}

/** Refuses more bytes than one vector can have. */
export function checkVectorBytes(call: string, limits: Limits, bytes: number): void {
  const most = Math.min(MAX_BYTES, MAX_PAGES * pageBytesOf(limits));
  if (bytes <= most) return;
  const problem = `${bytes} bytes are needed in one vector, but the most is ${most} where ${bindingLimit(limits)}; split the data.`;
  throw new ImpulseError('limit-exceeded', call, problem);
}
