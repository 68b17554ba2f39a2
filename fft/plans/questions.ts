/** Lists the choices in a plan, as questions for the tuner. */
import type { Runtime } from '../../src/runtime/runtime.js';
import { type Question, under, type Workload } from '../../src/tuning/search.js';
import type { PassShape } from '../kernels/pass.js';
import { costOf, type PlanNode } from '../solvers/problem.js';
import { roundsFor } from '../tuning/candidates.js';
import { corrections } from '../tuning/cost-model.js';
import { blockKey, scheduleKey } from '../tuning/schedule.js';

/** Below this many elements, a timing is mostly the cost of a dispatch, which says nothing about other sizes. */
const MIN_REPRESENTATIVE_SIZE = 2 ** 16;

const nodesOf = (node: PlanNode): PlanNode[] => [node, ...(node.children ?? []).flatMap(nodesOf)];

/**
 * `plan` gives the plan tree under the runtime's tuning. A question that changes the tree comes before those that it
 * may bring about.
 */
export function questionsOf(runtime: Runtime, plan: () => PlanNode, workload: Workload): Question[] {
  const questions = new Map<string, Question>();
  const keyOf = ({ scheduled }: PlanNode): string | undefined => {
    if (!scheduled) return undefined;
    const [{ axisLengths }] = scheduled.shapes;
    return axisLengths ? blockKey(axisLengths, scheduled.task.inner) : scheduleKey(runtime, scheduled.task);
  };

  const explore = (tuning: ReadonlyMap<string, unknown>): void => {
    const fork = (key: string, others: readonly unknown[], present: Question['present']): void => {
      if (questions.has(key)) return;
      questions.set(key, { key, workload, present, rounds: [() => others] });
      for (const value of others) explore(new Map(tuning).set(key, value));
    };
    for (const node of nodesOf(under(runtime, tuning, plan))) {
      const { scheduled, method } = node;
      const key = keyOf(node);
      const inPlan = (): PlanNode | undefined => nodesOf(plan()).find((other) => keyOf(other) === key);
      if (method) {
        fork(method.key, method.rivals, () => {
          const found = nodesOf(plan()).find((other) => other.method?.key === method.key);
          return found && { value: found.method?.solver };
        });
      }
      if (!scheduled || key === undefined) continue;
      if (scheduled.shapes[0].axisLengths) {
        fork(key, ['apart'], () => inPlan() && { value: 'together' });
        continue;
      }
      const { task } = scheduled;
      questions.delete(key);
      questions.set(key, {
        key,
        workload,
        present() {
          const found = inPlan()?.scheduled;
          return found && { value: found.shapes };
        },
        rounds: roundsFor(runtime, task),
        infer(holder: PassShape[], challenger: PassShape[], ratio) {
          const elements = task.outer * task.length * task.inner;
          if (elements < MIN_REPRESENTATIVE_SIZE) return [];
          return corrections(runtime, holder, challenger, ratio, costOf(plan()) / elements);
        },
      });
    }
  };
  explore(new Map(runtime.tuned));
  return [...questions.values()];
}
