import { code, fn } from '../../src/codegen/code.js';
import type { Part, Source } from '../../src/codegen/source.js';
import { type ElementType, workgroupArray } from '../../src/types/element-type.js';
import { RAKE_LENGTH } from '../tuning/workgroup-memory.js';

/** A scan within each of a workgroup's teams, which keeps operand order. Each invocation has one entry. */
interface TeamScan {
  /** A reference to the entry of a lane. */
  entry(lane: Part): Source;
  /** `fn(lane, member, members)`: scans the first `members` entries of the team. All invocations call it; it starts and ends with a barrier. */
  readonly scan: Source;
  /** `fn(leader, member) -> T`: after `scan`, the fold up to and including `member` of the team whose first lane is `leader`. */
  readonly through: Source;
}

/** The members of a team are `spacing` lanes apart. */
export function teamScan(type: ElementType, op: Part, workgroupSize: number, spacing: Part): TeamScan {
  const entries = workgroupArray('team_entries', type, workgroupSize);
  const at = (lane: string, member: string): Source => code`${entries}[${lane} + ${member} * ${spacing}]`;
  return {
    entry: (lane) => code`${entries}[${lane}]`,
    scan: fn('scan_teams')`(lane: u32, member: u32, members: u32) {
      workgroupBarrier();
      if ((member % ${RAKE_LENGTH}u == 0u) & (member < members)) {
        var total = ${entries}[lane];
        for (var k = 1u; k < min(members - member, ${RAKE_LENGTH}u); k++) {
          total = ${op}(total, ${at('lane', 'k')});
          ${at('lane', 'k')} = total;
        }
      }
      workgroupBarrier();
    }`,
    through: fn('fold_through')`(leader: u32, member: u32) -> ${type} {
      var total = ${at('leader', 'member')};
      for (var end = member - member % ${RAKE_LENGTH}u; end > 0u; end -= ${RAKE_LENGTH}u) {
        total = ${op}(${at('leader', '(end - 1u)')}, total);
      }
      return total;
    }`,
  };
}
