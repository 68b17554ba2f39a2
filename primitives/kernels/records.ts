import { Zipped } from '../../iterators/zip.js';
import type { Call } from '../../src/call/call.js';
import type { Range } from '../../src/ranges/range.js';
import { code } from '../../src/codegen/code.js';
import type { Part } from '../../src/codegen/source.js';

/** Keys, and any values that move with them. */
export interface Records {
  readonly keys: Range;
  /** The keys alone, or the zip of keys and values. */
  readonly whole: Range;
}

/** Records, as bits, and room for as many. Pass `p` of a sort moves them from `places[p % 2]` to the other. */
export type DoubleBuffer = readonly [records: Records, spare: Records];

export const recordsOf = (keys: Range, values?: Range): Records => ({
  keys,
  whole: values ? new Zipped([keys, values], keys) : keys,
});

/** Scratch with room for the same records. */
export function spareRecords(call: Call, length: number, keys: Range, values?: Range): Records {
  return recordsOf(call.scratch(keys.type, length), values && call.scratch(values.type, length));
}

export const keyOf = ({ keys, whole }: Records, record: Part): Part =>
  whole === keys ? record : code`${record}._0`;
