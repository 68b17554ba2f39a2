/** What the kernels of a radix sort's pass share, in both shapes. */
import type { Range } from '../../src/ranges/range.js';
import { code } from '../../src/codegen/code.js';
import type { Part, Source } from '../../src/codegen/source.js';
import type { Tiling } from '../tuning/tilings.js';
import { tileIndex } from './chunks.js';

/** After the counts, the table holds the pass's shift and mask and the number of keys, which saves the scatter two bindings. */
export const NOTES = 3;

export interface PassArgs extends Tiling {
  readonly keys: Range;
  readonly readDigit: Source;
  /** How many keys of each digit each run has, and then where they go. The notes follow, at `notes`. */
  readonly table: Range;
  readonly notes: Source;
  readonly run: Source;
  readonly runs: Source;
}

export interface CountArgs extends PassArgs {
  readonly digit: Source;
  readonly count: Source;
}

export interface ScatterArgs extends PassArgs {
  readonly from: Range;
  readonly to: Range;
}

export const digitOf = ({ readDigit }: PassArgs, key: Part): Source => code`${readDigit}(${key}, chosen)`;

/** Statements that define `chosen`, the pass's digit, and the keys `first..end` of `run`. */
export function beginCount(args: CountArgs): Source {
  return code`
    let chosen = ${args.digit};
    let count = ${args.count};
    if (group == 0u && lane == 0u) {
      ${['chosen.x', 'chosen.y', 'count'].map((value, k) => code`${args.table.store}(${args.notes} + ${k}u, ${value});`)}
    }
    ${locateRun(args)}`;
}

/** As `beginCount`, from the notes. */
export function beginScatter(args: ScatterArgs): Source {
  const noted = (k: number): Source => code`${args.table.load}(${args.notes} + ${k}u)`;
  return code`
    let chosen = vec2u(${noted(0)}, ${noted(1)});
    let count = ${noted(2)};
    ${locateRun(args)}`;
}

function locateRun(args: PassArgs): Source {
  return code`
    let run = ${tileIndex(args)};
    if (run >= ${args.runs} || chosen.y == 0u) { return; }
    let first = run * ${args.run};
    let end = min(first + ${args.run}, count);`;
}
