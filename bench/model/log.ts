/**
 * The buffer that an instrumented kernel writes to. Every workgroup marks the sectors that it touches, in one bitmap for
 * each binding's loads and one for its stores. A few workgroups also record each access.
 */
import { ceilDiv } from '../../src/core/math.js';

export const SECTOR_BYTES = 32;

/** The header's words. `BITMAPS` holds where each bitmap starts, and then where the records do. */
const [COUNT, SAMPLE_STEP, FIRST_RECORD, BITMAPS] = [0, 1, 2, 3];

const SAMPLED_WORKGROUPS = 4;
const MAX_RECORDS = 2 ** 20;

/** A record is the site above the invocation, then the path, then the address. */
const RECORD_WORDS = 3;
const LANE_BITS = 10;
const INVOCATION_BITS = 12;

/** The declarations that instrumented code calls. */
export const logFunctions = (binding: number): string => `
@group(0) @binding(${binding}) var<storage, read_write> trace_log: array<atomic<u32>>;
var<private> trace_sampled: bool;
var<private> trace_invocation: u32;

fn trace_begin(group: u32, lane: u32) {
  let step = atomicLoad(&trace_log[${SAMPLE_STEP}]);
  trace_sampled = group % step == 0u;
  trace_invocation = ((group / step) << ${LANE_BITS}u) | lane;
}

fn trace_step(path: u32, step: u32) -> u32 {
  let mixed = (path + step + 1u) * 0x9e3779b1u;
  return (mixed ^ (mixed >> 15u)) * 0x85ebca6bu;
}

fn trace_record(site: u32, path: u32, address: u32) {
  if (trace_sampled) {
    let record = min(atomicAdd(&trace_log[${COUNT}], 1u), ${MAX_RECORDS - 1}u);
    let at = atomicLoad(&trace_log[${FIRST_RECORD}]) + ${RECORD_WORDS}u * record;
    atomicStore(&trace_log[at], (site << ${INVOCATION_BITS}u) | trace_invocation);
    atomicStore(&trace_log[at + 1u], path);
    atomicStore(&trace_log[at + 2u], address);
  }
}

fn trace_workgroup(site: u32, path: u32, stride: u32, offset: u32, index: u32) -> u32 {
  trace_record(site, path, index * stride + offset);
  return index;
}

fn trace_global(bitmap: u32, site: u32, path: u32, stride: u32, offset: u32, index: u32) -> u32 {
  let sector = (index * stride + offset) / ${SECTOR_BYTES}u;
  atomicOr(&trace_log[atomicLoad(&trace_log[${BITMAPS}u + bitmap]) + sector / 32u], 1u << (sector % 32u));
  return trace_workgroup(site, path, stride, offset, index);
}
`;

/** `buffer` counts from 0 among a module's bindings. */
export const bitmapOf = (buffer: number, stores: boolean): number => 2 * buffer + Number(stores);

/** What neighbouring invocations did at one site, at the same point of the same loops and calls. */
export interface Request {
  readonly site: number;
  readonly lanes: number[];
  /** In bytes. */
  readonly addresses: number[];
}

/** The log of one dispatch. */
export class Log {
  readonly header: Uint32Array;
  readonly bytes: number;
  readonly sampledWorkgroups: number;

  constructor(bufferBytes: readonly number[], workgroups: number) {
    // An odd step does not keep in time with a kernel's own powers of two.
    const step = ceilDiv(workgroups, SAMPLED_WORKGROUPS) | 1;
    const starts = [BITMAPS + 2 * bufferBytes.length + 1];
    for (const words of bufferBytes.map((bytes) => ceilDiv(bytes, 32 * SECTOR_BYTES))) {
      const start = starts[starts.length - 1];
      starts.push(start + words, start + 2 * words);
    }
    this.header = Uint32Array.of(0, step, starts[starts.length - 1], ...starts);
    this.bytes = 4 * (this.header[FIRST_RECORD] + RECORD_WORDS * MAX_RECORDS);
    this.sampledWorkgroups = ceilDiv(workgroups, step);
  }

  /** The bytes of the distinct sectors that a bitmap marks. */
  static touchedBytes(words: Uint32Array, bitmap: number): number {
    let sectors = 0;
    for (let word of words.subarray(words[BITMAPS + bitmap], words[BITMAPS + bitmap + 1]))
      for (; word !== 0; word &= word - 1) sectors++;
    return sectors * SECTOR_BYTES;
  }

  /** The records, grouped for each `width` invocations with consecutive indices. */
  static requests(words: Uint32Array, width: number): Request[] {
    if (words[COUNT] > MAX_RECORDS)
      throw new Error(
        `The sampled workgroups made ${words[COUNT]} accesses, and the log holds ${MAX_RECORDS}.`,
      );
    const requests = new Map<number, Request>();
    for (let k = 0, at = words[FIRST_RECORD]; k < words[COUNT]; k++, at += RECORD_WORDS) {
      const key = Math.floor(words[at] / width) * 2 ** 32 + words[at + 1];
      let request = requests.get(key);
      if (!request)
        requests.set(key, (request = { site: words[at] >>> INVOCATION_BITS, lanes: [], addresses: [] }));
      request.lanes.push(words[at] % width);
      request.addresses.push(words[at + 2]);
    }
    return [...requests.values()];
  }
}
