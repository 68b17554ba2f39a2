/** The caller's data in host memory, seen as raw elements. */
import { checkInteger } from '../../src/core/arguments.js';
import { ImpulseError, show } from '../../src/core/errors.js';
import { gcd } from '../../src/core/math.js';
import type { ElementType } from '../../src/types/element-type.js';
import { isStoredAsRead } from '../../src/types/host-data.js';
import { type I8, i8, type I16, i16, type U8, u8, type U16, u16 } from '../../src/types/packed-integers.js';
import { type F32, f32, type I32, i32, type U32, u32 } from '../../src/types/scalars.js';
import type { F64, I64, U64 } from '../../src/types/number-types.js';
import { f64, i64, u64 } from '../../src/types/wide/types.js';
import { Vector } from '../../src/api/vector.js';

interface TypedArrays {
  Float32Array: [Float32Array, F32];
  Float64Array: [Float64Array, F64];
  Int8Array: [Int8Array, I8];
  Int16Array: [Int16Array, I16];
  Int32Array: [Int32Array, I32];
  BigInt64Array: [BigInt64Array, I64];
  Uint8Array: [Uint8Array, U8];
  Uint16Array: [Uint16Array, U16];
  Uint32Array: [Uint32Array, U32];
  BigUint64Array: [BigUint64Array, U64];
}

/** Data in host memory: a typed array or, for any element type, a `hostVector`. */
export type HostData = TypedArrays[keyof TypedArrays][0] | Vector;

/** The element type of host data. */
export type ElementOf<Data extends HostData> =
  Data extends Vector<infer T>
    ? T
    : Data extends { [Symbol.toStringTag]: infer Name extends keyof TypedArrays }
      ? TypedArrays[Name][1]
      : never;

/** Host data with the same element type as `Data`. */
export type HostDataLike<Data extends HostData> =
  Vector<ElementOf<Data>> | Extract<TypedArrays[keyof TypedArrays], [unknown, ElementOf<Data>]>[0];

type Units = Uint8Array | Uint16Array | Int32Array;

/** @internal Host data, viewed as integer units of 1, 2 or 4 bytes so that copying preserves every bit pattern. */
export class HostArray {
  readonly length: number;
  readonly units: Units;
  readonly unitsPerElement: number;

  constructor(
    readonly type: ElementType,
    { buffer, byteOffset, byteLength }: ArrayBufferView,
  ) {
    const unitBytes = gcd(gcd(type.bytes, 4), byteOffset);
    this.length = byteLength / type.bytes;
    this.units = unitsOf(unitBytes, buffer, byteOffset, byteLength);
    this.unitsPerElement = type.bytes / unitBytes;
  }

  /** Views `buffer` in units of the same width. */
  alike(buffer: ArrayBufferLike): Units {
    return unitsOf(this.units.BYTES_PER_ELEMENT, buffer, 0, buffer.byteLength);
  }
}

function unitsOf(unitBytes: number, buffer: ArrayBufferLike, offset: number, bytes: number): Units {
  const length = Math.floor(bytes / unitBytes);
  if (unitBytes === 4) return new Int32Array(buffer, offset, length);
  return unitBytes === 2 ? new Uint16Array(buffer, offset, length) : new Uint8Array(buffer, offset, length);
}

/** @internal Allocates host memory for a job's intermediate results. */
export function hostScratch(call: string, type: ElementType, length: number): HostArray {
  try {
    return new HostArray(type, new DataView(new ArrayBuffer(length * type.bytes)));
  } catch (cause) {
    const problem = `the host has no room for ${length * type.bytes} bytes of intermediate results; free memory, or split the data.`;
    throw new ImpulseError('out-of-memory', call, problem, { cause });
  }
}

/**
 * @internal Checks host data. A typed array's element type is the first of `preferred` that fits it, or else its own
 * number type.
 */
export function checkHostData(
  call: string,
  name: string,
  data: unknown,
  preferred: readonly ElementType[] = [],
): HostArray {
  if (data instanceof Vector) {
    const vector = data as Vector;
    vector.checkUsable(call);
    if (vector.storage.runtime.onHost) return new HostArray(vector.type, vector.data);
  } else if (ArrayBuffer.isView(data)) {
    const type = [...preferred, f32, f64, i8, i16, i32, i64, u8, u16, u32, u64].find(
      (each) => isStoredAsRead(each) && arrayName(each) === show(data),
    );
    if (type) {
      const length = data.byteLength / type.bytes;
      if (!Number.isInteger(length)) {
        const problem = `${name} ends part of the way through an element of ${type.name}; pass whole elements.`;
        throw new ImpulseError('length-mismatch', call, problem);
      }
      checkInteger(call, `the length of ${name}`, length);
      return new HostArray(type, data);
    }
  }
  const problem = Array.isArray(data)
    ? `${name} is a plain array, which has no element type; pass a typed array, such as a Float32Array, or a hostVector.`
    : `${name} is ${show(data)}${data instanceof Vector ? ' on a device' : ''}; pass a typed array or a hostVector.`;
  throw new ImpulseError('invalid-argument', call, problem);
}

const arrayName = ({ traits: { flat } }: ElementType): string | undefined => flat && show(new flat.array(0));

/** @internal */
export function checkLength(
  call: string,
  name: string,
  { length, type }: Pick<HostArray, 'length' | 'type'>,
  wanted: number,
): void {
  if (length === wanted) return;
  const problem = `${name} has ${length} elements of ${type.name}, but ${wanted} are needed; pass that many.`;
  throw new ImpulseError('length-mismatch', call, problem);
}

/**
 * @internal Throws if the array named `written` overlaps another. A job that stops midway must leave its input whole.
 */
export function checkApart(call: string, arrays: Readonly<Record<string, HostArray>>, written: string): void {
  const { buffer, byteOffset, byteLength } = arrays[written].units;
  for (const [name, { units }] of Object.entries(arrays)) {
    const shared =
      Math.min(byteOffset + byteLength, units.byteOffset + units.byteLength) -
      Math.max(byteOffset, units.byteOffset);
    if (name !== written && units.buffer === buffer && shared > 0)
      throw new ImpulseError('overlap', call, `${written} overlaps ${name} in memory; use a separate array.`);
  }
}

/** @internal Checks that an output has the input's element type and length. */
export function checkLike(call: string, name: string, data: unknown, input: HostArray): HostArray {
  const output = checkHostData(call, name, data, [input.type]);
  if (output.type !== input.type) {
    const problem = `${name} holds ${output.type.name}, but ${input.type.name} is needed; use that type.`;
    throw new ImpulseError('type-mismatch', call, problem);
  }
  checkLength(call, name, output, input.length);
  return output;
}
