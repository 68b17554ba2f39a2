/** A transform of any rank, as a chain of links that each work along an axis. None is a transpose. */
import { moveElements } from '../../primitives/dispatch/for-each.js';
import { product } from '../../src/core/math.js';
import type { Range } from '../../src/ranges/range.js';
import type { ElementType } from '../../src/types/element-type.js';
import { type PlanExecution, workSize } from '../solvers/plan-execution.js';
import type { PlanNode } from '../solvers/problem.js';

/** `Extra` is what `run` takes besides its ranges. */
export interface AxisPlan<Extra = void> {
  readonly node: PlanNode;
  /** What it leaves. */
  readonly type: ElementType;
  readonly shape: readonly number[];
  /** Whether that is of the same type and shape as what it takes. */
  readonly inPlace: boolean;
  run(execution: PlanExecution, input: Range, output: Range, extra: Extra): void;
}

/** A `Solution` whose `run` also takes `Extra`. */
export type SolutionWith<Extra> = PlanNode & Pick<AxisPlan<Extra>, 'run'>;

/** Each link that cannot run in place takes new work memory, unless the output can stand in for that. */
export function rowColumn<Extra>(name: string, links: readonly AxisPlan<Extra>[]): SolutionWith<Extra> {
  const last = links.length - 1;
  const needsWork = (k: number): boolean => k < last && (k === 0 || !links[k].inPlace);
  return {
    name,
    children: links.map(({ node }) => node),
    workBytes: links.reduce(
      (sum, { type, shape }, k) => sum + (needsWork(k) ? workSize(type, product(shape)) : 0),
      0,
    ),
    run(execution, input, output, extra) {
      const from = (k: number, source: Range): void => {
        const into = (destination: Range): void => {
          links[k].run(execution, source, destination, extra);
          if (k < last) from(k + 1, destination);
        };
        if (!needsWork(k)) into(k === last ? output : source);
        else if (execution.outputAsWork && links.slice(k + 1).every(({ inPlace }) => inPlace))
          into(execution.outputAsWork);
        else execution.borrow(links[k].type, product(links[k].shape), into);
      };
      if (last < 0) moveElements(execution.call, input, output, output);
      else from(0, input);
    },
  };
}
