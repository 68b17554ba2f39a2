/** The calls behind `range.read`, `scalar.set` and `gpu.vector(range)`. They move bits, so every value arrives unchanged. */
import type { Entry } from '../codegen/builder.js';
import { code } from '../codegen/code.js';
import type { Source } from '../codegen/source.js';
import { ceilDiv } from '../core/math.js';
import { type Extent, type Range, sizeOf } from '../ranges/range.js';
import { Scalar } from '../ranges/scalar.js';
import { Stored } from '../ranges/stored.js';
import { maxWorkgroupSize, type Runtime, type Transfers } from '../runtime/runtime.js';
import type { Storage } from '../runtime/storage.js';
import type { TypedValue } from '../types/element-type.js';
import { u32 } from '../types/scalars.js';
import { type Call, runCall, storeScalar } from './call.js';
import { eachPiece, extentOfPiece, Piece, pieceLength } from './pieces.js';
import { locate } from './uses.js';

/** Past this many bytes, it is worth a second wait to learn a length on the device before reading the elements. */
const MAX_BYTES_READ_BLIND = 2 ** 20;

export const TRANSFERS: Transfers = { download, assign };

function assign(call: string, scalar: Scalar, value: TypedValue | Scalar): void {
  const reads = { value: value instanceof Scalar ? value.cell : undefined };
  runCall(call, { reads, writes: { scalar: scalar.cell }, inPlace: 'exact', replaces: true }, (queued) => {
    storeScalar(queued, scalar, value);
  });
}

function download(range: Range, start: number, end: number): Promise<ArrayBuffer> {
  const runtime = locate('read', { reads: { range } });
  runtime.checkNotIntercepted('read');
  const { bytes } = range.type;
  const place = range.contiguous();
  if (place?.storage.canRead)
    return runtime.queue.read('read', place.storage, place.offset + start * bytes, (end - start) * bytes);
  return runtime.failures.asReader(downloadCopy(runtime, range, start, end));
}

async function downloadCopy(
  runtime: Runtime,
  range: Range,
  start: number,
  end: number,
): Promise<ArrayBuffer> {
  const { allocator, queue } = runtime;
  const { type } = range;
  // A piece starts at a multiple of 4, so up to three elements are copied that are not read.
  const surplus = start % 4;
  const extent = extentOfPiece(range, start - surplus, end - start + surplus);
  const copy = allocator.allocateUncounted('read', extent.length * type.bytes);
  const readUpTo = (length: number): Promise<ArrayBuffer> =>
    queue.read('read', copy, surplus * type.bytes, Math.max(length - surplus, 0) * type.bytes);
  try {
    const count = runCall('read', { reads: { range } }, (call) => {
      copyElements(call, new Piece(range, start - surplus, extent), copy);
      return extent.deviceLength && storeLength(call, extent.deviceLength);
    });
    if (!count) return await readUpTo(extent.length);
    if (copy.bytes > MAX_BYTES_READ_BLIND) return await readUpTo(await count.read());
    const [length, data] = await Promise.all([count.read(), readUpTo(extent.length)]);
    return data.slice(0, Math.max(length - surplus, 0) * type.bytes);
  } finally {
    allocator.free(copy);
  }
}

function storeLength(call: Call, length: Source): Scalar<typeof u32> {
  const count = call.scalar(u32);
  call.launch(lengthKernel, { output: count.cell, length }, 1);
  return count;
}

function lengthKernel({ output, length }: { output: Range; length: Source }): Entry {
  return { name: 'store_length', workgroupSize: 1, body: code`${output.store}(0u, ${length});` };
}

/** Stores the elements of `range` side by side from the start of `storage`. */
export function copyElements(call: Call, range: Range, storage: Storage): void {
  const input = range.bits();
  const output = new Stored(input.type, range.length, storage);
  call.bytes += storage.bytes;
  const size = pieceLength(call, range, [input, output]);
  if (size) {
    eachPiece(call, range, size, (cut, piece) => {
      launchCopy(call, cut(input), cut(output), piece);
    });
  } else {
    launchCopy(call, input, output, range);
  }
}

interface CopyArgs {
  readonly input: Range;
  readonly output: Range;
  readonly count: Source;
  readonly workgroupSize: number;
  /** The elements in each load and store. */
  readonly width: 1 | 4;
  /** The loads that each invocation makes. */
  readonly loads: number;
}

function launchCopy(call: Call, input: Range, output: Range, extent: Extent): void {
  const isSerial = call.runtime.kernels === 'serial';
  const workgroupSize = Math.min(isSerial ? 16 : 128, maxWorkgroupSize(call.runtime));
  const width = output.prefersQuads(true) ? 4 : 1;
  const loads = isSerial ? 256 : 1;
  const args = { input, output, count: sizeOf(extent), workgroupSize, width, loads } as const;
  call.launch(copyKernel, args, ceilDiv(extent.length, workgroupSize * width * loads), extent.length);
}

function copyKernel({ input, output, count, workgroupSize, width, loads }: CopyArgs): Entry {
  const [load, store] = width === 4 ? [input.loadQuad, output.storeQuad] : [input.load, output.store];
  const tail = code`if (first == 0u) {
    for (var i = count & ~3u; i < count; i++) { ${output.storeOwned}(i, ${input.load}(i)); }
  }`;
  const body = code`
    let count = ${count};
    let first = (group * ${workgroupSize}u + lane) * ${loads}u;
    for (var i = first; i < min(first + ${loads}u, count / ${width}u); i++) {
      ${store}(i, ${load}(i));
    }
    ${width === 4 && tail}`;
  return { name: 'store_range', workgroupSize, body };
}
