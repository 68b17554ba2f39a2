import { Computed } from '../iterators/computed.js';
import { checkOptions } from '../src/arguments.js';
import { type CallOptions, locate, runCall } from '../src/call.js';
import { ImpulseError } from '../src/errors.js';
import { matchOutput } from '../src/ranges/extent.js';
import { checkElements, checkRange, type Range, type Readable, type Writable } from '../src/ranges/range.js';
import type { Runtime } from '../src/runtime/runtime.js';
import type { Storage } from '../src/runtime/storage.js';
import type { ElementType } from '../src/types/element-type.js';
import { u32 } from '../src/types/scalars.js';
import { Vector } from '../src/vector.js';
import { moveElements } from './kernels/for-each.js';

const CALL = 'copy';

/**
 * `output[i] = input[i]`, bit for bit. It is the one algorithm that crosses between host and device. Await it when it
 * goes from the device to the host; any other copy is queued like every call, and the promise can be ignored.
 */
export function copy<T extends ElementType>(
  input: Readable<T>,
  output: Writable<NoInfer<T>>,
  options: CallOptions = {},
): Promise<void> {
  checkOptions(CALL, options, ['on']);
  checkRange(CALL, 'input', input, 'read');
  checkElements(CALL, 'output', checkRange(CALL, 'output', output, 'write'), input.type);
  matchOutput(CALL, input, output);
  const [from, to] = [hostPlace(input, false), hostPlace(output, true)];
  if (from) write(output, hostBytes(from, input), options);
  else if (to) return download(input, output, locate(CALL, { reads: { input }, on: options.on }));
  else copyWithin(input, output, options);
  return Promise.resolve();
}

function copyWithin(input: Range, output: Range, { on }: CallOptions): void {
  runCall(CALL, { reads: { input }, writes: { output }, inPlace: 'exact', replaces: true, on }, (call) => {
    moveElements(call, input.bits(), output.bits(), matchOutput(CALL, input, output));
  });
}

interface Place {
  readonly storage: Storage;
  readonly offset: number;
}

/** Where a range is, if it is in host memory. */
function hostPlace(range: Range, writes: boolean): Place | undefined {
  if (!range.footprints(writes).some(({ storage }) => storage.runtime.backend.name === 'host'))
    return undefined;
  locate(CALL, { reads: { range } });
  const place = range.contiguous();
  if (place) return place;
  throw new ImpulseError(
    'unsupported',
    CALL,
    'the host side is a computed or rearranged view; pass a host vector or a slice of one.',
  );
}

function hostBytes({ storage, offset }: Place, range: Range): Uint8Array {
  return new Uint8Array(storage.memory as ArrayBuffer, offset, range.length * range.type.bytes);
}

function write(output: Range, bytes: Uint8Array, options: CallOptions): void {
  const runtime = locate(CALL, { writes: { output }, on: options.on });
  const place = output.contiguous();
  if (place?.storage.canWrite) {
    runtime.queue.write(CALL, place.storage, place.offset, bytes);
    return;
  }
  withStaging(runtime, output.type, bytes.length / output.type.bytes, (staging) => {
    runtime.queue.write(CALL, staging.storage, 0, bytes);
    copyWithin(staging, output, options);
  });
}

function download(input: Range, output: Range, runtime: Runtime): Promise<void> {
  const read = ({ storage, offset }: Place): Promise<ArrayBuffer> =>
    runtime.queue.read(CALL, storage, offset, input.length * input.type.bytes);
  const place = input.contiguous();
  const [elements, count] = place?.storage.canRead
    ? [read(place), undefined]
    : withStaging(runtime, input.type, input.length, (staging) => {
        copyWithin(input, staging, {});
        return [read(staging.contiguous()), input.deviceLength && readLength(input)];
      });
  return Promise.all([elements, count]).then(([bytes, length = input.length]) => {
    if (length > output.length) {
      throw new ImpulseError(
        'out-of-range',
        CALL,
        `output is too short for the ${length} elements counted on the device; make it longer.`,
      );
    }
    write(output, new Uint8Array(bytes, 0, length * input.type.bytes), {});
  });
}

function readLength(input: Range): Promise<number> {
  return runCall(CALL, { reads: { input } }, (call) => {
    const count = call.scalar(u32);
    moveElements(
      call,
      new Computed('length', u32, count.cell, { load: input.deviceLength }),
      count.cell,
      count.cell,
    );
    return count;
  }).read();
}

function withStaging<Result>(
  runtime: Runtime,
  type: ElementType,
  length: number,
  body: (staging: Vector) => Result,
): Result {
  const staging = new Vector(type, length, runtime.allocator.allocate(CALL, length * type.bytes));
  try {
    return body(staging);
  } finally {
    staging.destroy();
  }
}
