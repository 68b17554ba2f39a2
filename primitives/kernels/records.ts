import { Zipped } from '../../iterators/zip.js';
import type { Range } from '../../src/ranges/range.js';
import { code } from '../../src/codegen/code.js';
import type { Part } from '../../src/codegen/source.js';

/** Keys, and any values that move with them. */
export interface Records {
  readonly keys: Range;
  /** The keys alone, or the zip of keys and values. */
  readonly whole: Range;
}

/** Records, as bits, and room for as many. Each pass of a sort moves them from one to the other. */
export type DoubleBuffer = readonly [records: Records, spare: Records];

export const recordsOf = (keys: Range, values?: Range): Records => ({
  keys,
  whole: values ? new Zipped([keys, values], keys) : keys,
});

export const keyOf = ({ keys, whole }: Records, record: Part): Part =>
  whole === keys ? record : code`${record}._0`;
