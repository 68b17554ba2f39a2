import { sumF32 } from 'stoneberry/binop/BinOpModuleSumF32.js';
import { ReduceBuffer } from 'stoneberry/reduce-buffer';
import type { Contender } from '../case.js';
import { readBuffer } from './read-buffer.js';

/** The best of a sweep on lavapipe, over five times faster than stoneberry's default block length. */
const TUNING = { blockLength: 256, forceWorkgroupLength: 64 };

export function stoneberrySum(data: Float32Array<ArrayBuffer>): Contender<number[]> {
  return {
    name: 'stoneberry, tuned',
    async setUp() {
      const adapter = await navigator.gpu.requestAdapter({ powerPreference: 'high-performance' });
      if (!adapter) throw new Error('no WebGPU adapter');
      const device = await adapter.requestDevice();
      const source = device.createBuffer({
        size: data.byteLength,
        usage: GPUBufferUsage.STORAGE | GPUBufferUsage.COPY_DST,
      });
      device.queue.writeBuffer(source, 0, data);
      const reduction = new ReduceBuffer({ device, source, binOps: sumF32, ...TUNING });
      return {
        // Recorded by hand because `reduction.reduce()` would add a readback to the time.
        run: () => {
          const encoder = device.createCommandEncoder();
          reduction.commands(encoder);
          device.queue.submit([encoder.finish()]);
        },
        done: () => device.queue.onSubmittedWorkDone(),
        read: async () => [...new Float32Array(await readBuffer(device, reduction.result))],
        destroy: () => device.destroy(),
      };
    },
  };
}
