import { checkOptions } from '../../src/core/arguments.js';
import { runCall } from '../../src/call/call.js';
import type { CallOptions } from '../../src/api/context.js';
import { ImpulseError } from '../../src/core/errors.js';
import { matchOutput } from '../../src/ranges/extent.js';
import { checkElements, checkRange, Range, type Readable, type Writable } from '../../src/ranges/range.js';
import { joined } from '../../src/runtime/queue.js';
import type { Runtime } from '../../src/runtime/runtime.js';
import { Storage } from '../../src/runtime/storage.js';
import { QUEUED } from '../../src/runtime/work.js';
import type { Scalar } from '../../src/ranges/scalar.js';
import type { ElementType } from '../../src/types/element-type.js';
import { type U32, u32 } from '../../src/types/scalars.js';
import { locate } from '../../src/call/uses.js';
import { Vector } from '../../src/api/vector.js';
import { sourcesIn } from '../../src/codegen/source.js';
import { moveElements } from '../dispatch/for-each.js';
import { evaluate } from '../dispatch/lengths.js';

const CALL = 'copy';

/**
 * `output[i] = input[i]`, bit for bit. It is the one algorithm that crosses between host and device. Await it when it
 * goes from the device to the host; any other copy is queued like every call, and the promise can be ignored.
 *
 * @example
 * const result = hostVector(f32, 3);
 * await copy(gpu.vector(f32, [1, 2, 3]), result);
 * result.data; // => [1, 2, 3]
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
  const [from, to] = [homeOf(input, options), homeOf(output, options)];
  if (!from || !to || from === to || (from.onHost === to.onHost && !to.shared)) {
    copyWithin(input, output, options);
    return QUEUED;
  }
  // `on` must agree with the side that it could mean.
  const { on } = options;
  if (on) locate(CALL, { reads: { range: on.backend === from.backend.name ? input : output }, on });
  const deliver = (bytes: Uint8Array, length = input.length): void => {
    if (length > output.length) {
      const problem = `output is too short for the ${length} elements that were counted; make it longer.`;
      throw new ImpulseError('out-of-range', CALL, problem);
    }
    write(to, output, bytes.subarray(0, length * input.type.bytes));
  };
  return inMemory(from, input, ({ storage, offset }, count) => {
    if (!from.onHost) {
      const reading = from.queue.read(CALL, storage, offset, input.length * input.type.bytes);
      return Promise.all([reading, count?.read()]).then(([bytes, length]) => {
        deliver(new Uint8Array(bytes), length);
      });
    }
    from.checkNotIntercepted(CALL);
    const copyNow = (done?: () => void): void => {
      const spans = storage.spans(offset, input.length * input.type.bytes);
      const parts = spans.map((span) => storage.hostBytes(span));
      deliver(
        spans.length > 1 ? joined(CALL, parts) : parts[0],
        count && new Uint32Array(count.cell.storage.hostBytes().buffer)[0],
      );
      done?.();
    };
    // From a host context to a host vector, a failure rejects, as it would from the device that the context stands for.
    if (to.shared) return new Promise<void>(copyNow);
    copyNow();
    return Promise.resolve();
  });
}

/** Where a range's memory is or, if it has none, where the call was told to run. */
function homeOf(range: Range, { on }: CallOptions): Runtime | undefined {
  const hasMemory = sourcesIn([range, range.deviceLength]).some((source) => source instanceof Storage);
  return hasMemory || on !== undefined
    ? locate(CALL, { reads: { range }, on: hasMemory ? undefined : on })
    : undefined;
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

function write(runtime: Runtime, output: Range, bytes: Uint8Array): void {
  // The output may have been destroyed while the device was being read.
  for (const source of sourcesIn(output)) if (source instanceof Range) source.checkUsable(CALL);
  const place = output.contiguous();
  if (place?.storage.canWrite) {
    runtime.queue.write(CALL, place.storage, place.offset, bytes);
    return;
  }
  withStaging(runtime, output.type, bytes.length / output.type.bytes, (staging) => {
    runtime.queue.write(CALL, staging.storage, 0, bytes);
    copyWithin(staging, output, {});
  });
}

/** Gives `use` the elements side by side where they can be read, and their number if only a kernel knows it. */
function inMemory<Result>(
  runtime: Runtime,
  input: Range,
  use: (place: Place, count?: Scalar<U32>) => Result,
): Result {
  const place = input.contiguous();
  if (place?.storage.canRead) return use(place);
  return withStaging(runtime, input.type, input.length, (staging) => {
    copyWithin(input, staging, {});
    return use(staging.contiguous(), input.deviceLength && countOf(input));
  });
}

function countOf(input: Range): Scalar<U32> {
  return runCall(CALL, { reads: { input } }, (call) => evaluate(call, u32, input.deviceLength));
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
