/** The row-column algorithm: a transform of any rank is one plan for each axis, run in order with no transposes. */
import { moveElements } from '../../primitives/dispatch/for-each.js';
import { product } from '../../src/core/math.js';
import type { Range } from '../../src/ranges/range.js';
import type { ElementType } from '../../src/types/element-type.js';
import { type PlanExecution, workSize } from '../solvers/plan-execution.js';
import type { PlanNode } from '../solvers/problem.js';

/** The plan of one axis, or of a block of axes. `Extra` is what `run` takes besides its ranges. */
export interface AxisPlan<Extra = void> {
  readonly node: PlanNode;
  /** The type and shape of its output. */
  readonly type: ElementType;
  readonly shape: readonly number[];
  /** Whether its input has that type and shape too. */
  readonly inPlace: boolean;
  run(execution: PlanExecution, input: Range, output: Range, extra: Extra): void;
}

/** A `Solution` whose `run` also takes `Extra`. */
export type SolutionWith<Extra> = PlanNode & Pick<AxisPlan<Extra>, 'run'>;

/** Each plan that cannot run in place takes new work memory, unless the output can stand in for that. */
export function rowColumn<Extra>(name: string, plans: readonly AxisPlan<Extra>[]): SolutionWith<Extra> {
  const last = plans.length - 1;
  const needsWork = (k: number): boolean => k < last && (k === 0 || !plans[k].inPlace);
  return {
    name,
    children: plans.map(({ node }) => node),
    workBytes: plans.reduce(
      (sum, { type, shape }, k) => sum + (needsWork(k) ? workSize(type, product(shape)) : 0),
      0,
    ),
    run(execution, input, output, extra) {
      const from = (k: number, source: Range): void => {
        const into = (destination: Range): void => {
          plans[k].run(execution, source, destination, extra);
          if (k < last) from(k + 1, destination);
        };
        if (!needsWork(k)) into(k === last ? output : source);
        else if (execution.outputAsWork && plans.slice(k + 1).every(({ inPlace }) => inPlace))
          into(execution.outputAsWork);
        else execution.borrow(plans[k].type, product(plans[k].shape), into);
      };
      if (last < 0) moveElements(execution.call, input, output, output);
      else from(0, input);
    },
  };
}
