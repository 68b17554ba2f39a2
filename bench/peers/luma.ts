import { Buffer, luma } from '@luma.gl/core';
import {
  GPUCommandGraph,
  GPUFFT1D,
  GPUReduction,
  GPUScan,
  GPUSort,
  type CompiledGPUCommandGraph,
  type GraphDataView,
} from '@luma.gl/gpgpu/gpu-core';
import { webgpuAdapter, type WebGPUDevice } from '@luma.gl/webgpu';
import type { Contender } from '../case.js';
import type { Pairs } from '../pairs.js';

const FORMAT_BYTES = { uint32: 4, float32: 4, float32x2: 8 };
type Format = keyof typeof FORMAT_BYTES;

interface GraphArray<F extends Format> {
  view: GraphDataView<F>;
  read(): Promise<ArrayBufferLike>;
}

/** Adds a buffer to the graph, holding the given data or that many zero elements. */
type AddArray = <F extends Format>(format: F, dataOrLength: ArrayBufferView | number) => GraphArray<F>;

/** `build` fills a command graph and returns the function that reads its output. */
function lumaContender<Output>(
  build: (graph: GPUCommandGraph<void>, addArray: AddArray) => () => Promise<Output>,
): Contender<Output> {
  return {
    name: 'luma.gl',
    async setUp() {
      // Below 'max' luma.gl requests no subgroups, and runs up to six times slower.
      const device = (await luma.createDevice({
        type: 'webgpu',
        adapters: [webgpuAdapter],
        featureLevel: 'max',
        debug: false,
      })) as WebGPUDevice;
      const graph = new GPUCommandGraph<void>(device);

      let arrayCount = 0;
      const addArray: AddArray = (format, dataOrLength) => {
        const usage = Buffer.STORAGE | Buffer.COPY_SRC | Buffer.COPY_DST;
        const buffer = device.createBuffer(
          typeof dataOrLength === 'number'
            ? { usage, byteLength: dataOrLength * FORMAT_BYTES[format] }
            : { usage, data: dataOrLength },
        );
        const { byteLength } = buffer;
        const handle = graph.importBuffer({ id: `array-${arrayCount++}`, byteLength, usage }, buffer);
        return {
          view: graph.createDataView(handle, { format, length: byteLength / FORMAT_BYTES[format] }),
          read: async () => (await buffer.readAsync()).slice().buffer,
        };
      };

      let compiled: CompiledGPUCommandGraph<void> | undefined;
      return {
        read: build(graph, addArray),
        run: () => {
          compiled ??= graph.compile();
          const encoder = device.createCommandEncoder();
          compiled.encode(encoder, { parameters: undefined });
          device.submit(encoder.finish());
        },
        done: () => device.handle.queue.onSubmittedWorkDone(),
        destroy: () => device.destroy(),
      };
    },
  };
}

export function lumaSum(data: Float32Array): Contender<Float32Array> {
  return lumaContender((graph, addArray) => {
    const input = addArray('float32', data);
    const output = addArray('float32', 1);
    new GPUReduction({ input: input.view, output: output.view, operation: 'sum' }).addToGraph(graph);
    return async () => new Float32Array(await output.read());
  });
}

/** luma.gl scans only u32. */
export function lumaExclusiveScan(data: Uint32Array): Contender<Uint32Array> {
  return lumaContender((graph, addArray) => {
    const input = addArray('uint32', data);
    const output = addArray('uint32', data.length);
    new GPUScan({ input: input.view, output: output.view, mode: 'exclusive' }).addToGraph(graph);
    return async () => new Uint32Array(await output.read());
  });
}

/** Out of place, so the input stays unsorted. */
export function lumaSortByKey({ keys, values }: Pairs): Contender<Pairs> {
  return lumaContender((graph, addArray) => {
    const sortedKeys = addArray('uint32', keys.length);
    const sortedValues = addArray('uint32', values.length);
    new GPUSort({
      keys: addArray('uint32', keys).view,
      values: addArray('uint32', values).view,
      outputKeys: sortedKeys.view,
      outputValues: sortedValues.view,
      keyBits: 32,
    }).addToGraph(graph);
    return async () => ({
      keys: new Uint32Array(await sortedKeys.read()),
      values: new Uint32Array(await sortedValues.read()),
    });
  });
}

/** Transforms each row of `length` interleaved complex values. */
export function lumaFft(signal: Float32Array, length: number): Contender<Float32Array> {
  return lumaContender((graph, addArray) => {
    const count = signal.length / 2;
    const input = addArray('float32x2', signal);
    const output = addArray('float32x2', count);
    new GPUFFT1D({ input: input.view, output: output.view, length, batchCount: count / length }).addToGraph(
      graph,
    );
    return async () => new Float32Array(await output.read());
  });
}
