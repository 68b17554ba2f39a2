import { BUFFERUSAGE_COPY_DST, ComputeRadixSort, StorageBuffer, WebgpuGraphicsDevice } from 'playcanvas';
import type { Contender } from '../case.js';
import type { Pairs } from '../pairs.js';

/** PlayCanvas sorts only the low 16 bits unless told otherwise. */
const KEY_BITS = 32;

async function createDevice(): Promise<WebgpuGraphicsDevice> {
  // Nothing is drawn, so a stub will do.
  const canvas = {
    width: 1,
    height: 1,
    getContext: () => null,
    getBoundingClientRect: () => ({ width: 1, height: 1 }),
  };
  const device = new WebgpuGraphicsDevice(canvas, { powerPreference: 'high-performance' });
  await device.initWebGpu(undefined, undefined);
  return device;
}

/** Out of place, so the input stays unsorted. PlayCanvas picks its own backend for the adapter. */
export function playCanvasSortByKey(pairs: Pairs): Contender<Pairs> {
  return {
    name: 'PlayCanvas',
    async setUp() {
      const device = await createDevice();
      // The engine has no public way to wait without a readback.
      const { queue } = (device as unknown as { wgpu: GPUDevice }).wgpu;
      const { length } = pairs.keys;
      const upload = (data: Uint32Array): StorageBuffer => {
        const buffer = new StorageBuffer(device, data.byteLength, BUFFERUSAGE_COPY_DST);
        buffer.write(0, data, 0, length);
        return buffer;
      };
      const download = async (buffer: StorageBuffer | null): Promise<Uint32Array> => {
        if (!buffer) throw new Error('the sort made no output buffer');
        const data = new Uint32Array(length);
        await buffer.read(0, data.byteLength, data, true);
        return data;
      };
      const keys = upload(pairs.keys);
      const values = upload(pairs.values);
      const sorter = new ComputeRadixSort(device);
      return {
        run: () => {
          sorter.sort(keys, length, KEY_BITS, values);
          device.submit();
        },
        done: () => queue.onSubmittedWorkDone(),
        read: async () => ({
          keys: await download(sorter.sortedKeys),
          values: await download(sorter.sortedIndices),
        }),
        destroy: () => device.destroy(),
      };
    },
  };
}
