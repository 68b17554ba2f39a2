import { Builder } from './builder.js';
import { constant, type Instruction, type Routine } from './program.js';

/**
 * The routine that a dispatch calls, with the first workgroup to run, the one after the last, and the number in all.
 * `body` stands for that of `invocation`, and runs `step` lanes.
 */
export function entryOf(
  invocation: Routine,
  body: readonly Instruction[],
  workgroupSize: number,
  step: number,
): Routine {
  const code = new Builder();
  const [group, lane, groups] = invocation.parameters;
  const [first, end] = [code.variable('u32'), code.variable('u32')];
  code.insert(invocation.body.filter(({ op }) => op === 'header'));
  code.count(code.get(first), code.get(end), 1, (index) => {
    code.set(group, index);
    code.count(constant('u32', 0), constant('u32', workgroupSize), step, (index) => {
      code.set(lane, index);
      code.insert(body.filter(({ op }) => op !== 'header'));
    });
  });
  return code.finish([first, end, groups], []);
}
