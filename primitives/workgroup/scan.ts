import { code, fn } from '../../src/codegen/code.js';
import type { Part, Source } from '../../src/codegen/source.js';
import { type ElementType, workgroupArray } from '../../src/types/element-type.js';
import { levelSizes, padded, scanSlots, RAKE_LENGTH } from '../tuning/workgroup-memory.js';

/** An array in workgroup memory that can be scanned. It keeps operand order, and needs no identity. */
interface WorkgroupScan {
  /** A reference to entry `index`. */
  entry(index: Part): Source;
  /** `fn(lane, count)`: scans the first `count` entries. All invocations call it; it starts and ends with a barrier. */
  readonly scan: Source;
  /** `fn(index) -> T`: after `scan`, the fold of the entries up to and including `index`. */
  readonly through: Source;
}

export function workgroupScan(
  type: ElementType,
  op: Part,
  entries: number,
  workgroupSize: number,
): WorkgroupScan {
  const slots = workgroupArray('scan_slots', type, scanSlots(entries));
  const sizes = levelSizes(entries);
  const top = sizes.length - 1;
  const slotOf = fn('padded')`(index: u32) -> u32 { return index + index / ${RAKE_LENGTH}u; }`;
  const at = (level: number, index: Part): Source => {
    const start = sizes.slice(0, level).reduce((sum, size) => sum + padded(size), 0);
    return code`${slots}[${start > 0 && `${start}u + `}${slotOf}(${index})]`;
  };

  const rake = (level: number): Source => code`
    let count${level} = ${level === 0 ? 'count' : `(count${level - 1} + ${RAKE_LENGTH - 1}u) / ${RAKE_LENGTH}u`};
    for (var first = lane * ${RAKE_LENGTH}u; first < count${level}; first += ${workgroupSize * RAKE_LENGTH}u) {
      var total = ${at(level, 'first')};
      for (var i = first + 1u; i < min(first + ${RAKE_LENGTH}u, count${level}); i++) {
        total = ${op}(total, ${at(level, 'i')});
        ${at(level, 'i')} = total;
      }
      ${level < top && code`${at(level + 1, `first / ${RAKE_LENGTH}u`)} = total;`}
    }
    workgroupBarrier();`;

  const through = (level: number): Source => fn('fold_through')`(index: u32) -> ${type} {
    let within = ${at(level, 'index')};
    ${level < top && code`if (index >= ${RAKE_LENGTH}u) { return ${op}(${through(level + 1)}(index / ${RAKE_LENGTH}u - 1u), within); }`}
    return within;
  }`;

  return {
    entry: (index) => at(0, index),
    scan: fn('workgroup_scan')`(lane: u32, count: u32) {
      workgroupBarrier();
      ${sizes.map((_, level) => rake(level))}
    }`,
    through: through(0),
  };
}
