/**
 * What the kernels of a radix sort's pass share, in both shapes. The keys are cut into strips. One kernel counts each
 * strip's digits in a table, a scan turns the counts into offsets, and another kernel scatters each strip from those.
 */
import { code, declare, fn } from '../../src/codegen/code.js';
import type { Source } from '../../src/codegen/source.js';
import type { Range } from '../../src/ranges/range.js';
import type { Tiling } from '../tuning/tilings.js';
import { tileIndex } from './tiles.js';

/**
 * The table ends with a trailer, in which the counting kernel leaves the pass's field and the number of keys. The
 * scattering kernel then needs no bindings of its own for them.
 */
export const TRAILER_WORDS = 3;

export interface PassArgs extends Tiling {
  readonly keys: Range;
  /** `fn(key, field: vec2u) -> u32` */
  readonly readDigit: Source;
  /** How many keys of each digit each strip has, and later where they go. */
  readonly table: Range;
  /** Where the table's trailer starts. */
  readonly trailer: Source;
  readonly stripLength: Source;
  readonly strips: Source;
}

export interface CountArgs extends PassArgs {
  /** The shift and the mask of the pass's digit. A mask of 0 skips the pass. */
  readonly field: Source;
  readonly count: Source;
}

export interface ScatterArgs extends PassArgs {
  readonly from: Range;
  readonly to: Range;
}

/** The struct that describes the work of a workgroup, or of a serial invocation. */
export const stripStruct = (): Source => declare('struct', 'Strip')` {
  index: u32,
  first: u32,
  end: u32,
  field: vec2u,
  is_skipped: bool,
}`;

/** A statement for a counting kernel's entry point, which fills the trailer. */
export function storeTrailer({ table, trailer, field, count }: CountArgs): Source {
  const store = fn('store_trailer')`(field: vec2u, count: u32) {
    ${table.store}(${trailer}, field.x);
    ${table.store}(${trailer} + 1u, field.y);
    ${table.store}(${trailer} + 2u, count);
  }`;
  return code`if (group == 0u && lane == 0u) { ${store}(${field}, ${count}); }`;
}

/** An expression for a counting kernel's entry point: its `Strip`. */
export const stripToCount = (args: CountArgs): Source =>
  code`${stripLocator(args)}(${tileIndex(args)}, ${args.field}, ${args.count})`;

/** An expression for a scattering kernel's entry point: its `Strip`, from the trailer. */
export function stripToScatter(args: ScatterArgs): Source {
  const word = (k: number): Source => code`${args.table.load}(${args.trailer} + ${k}u)`;
  return code`${stripLocator(args)}(${tileIndex(args)}, vec2u(${word(0)}, ${word(1)}), ${word(2)})`;
}

function stripLocator({ strips, stripLength }: PassArgs): Source {
  return fn('locate_strip')`(index: u32, field: vec2u, count: u32) -> ${stripStruct()} {
    let first = index * ${stripLength};
    return ${stripStruct()}(index, first, min(first + ${stripLength}, count), field, index >= ${strips} || field.y == 0u);
  }`;
}
