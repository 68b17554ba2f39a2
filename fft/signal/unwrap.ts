import { forEachIndex } from '../../primitives/dispatch/each-index.js';
import type { Call } from '../../src/call/call.js';
import { code } from '../../src/codegen/code.js';
import { uint } from '../../src/codegen/parameter.js';
import { ceilDiv } from '../../src/core/math.js';
import type { Range } from '../../src/ranges/range.js';
import { comesBefore } from '../../src/types/order.js';
import type { Arithmetic } from '../math/arithmetic.js';
import { termWork, withWorkEach } from '../solvers/workload.js';
import { lineCount, type AxisShape } from '../views/along-axis.js';
import { add, multiply, subtract } from './expressions.js';

/** Adds whole turns to `angles` so that no step along a line exceeds half a turn. */
export function unwrap(call: Call, math: Arithmetic, lines: AxisShape, angles: Range, output: Range): void {
  const { real } = math;
  const { length, inner } = lines;
  const isBelow = comesBefore(real);
  const [count, stride] = [uint('length', length), uint('stride', inner)];
  const statements = code`
    let start = i / ${stride} * ${count} * ${stride} + i % ${stride};
    var previous: ${real};
    var turns: ${real};
    for (var k = 0u; k < ${count}; k++) {
      let angle = ${angles}(start + k * ${stride});
      let change = ${subtract(real, 'angle', 'previous')};
      if (${isBelow}(change, ${math.number(-Math.PI)})) { turns = ${add(real, 'turns', math.number(1))}; }
      if (${isBelow}(${math.number(Math.PI)}, change)) { turns = ${subtract(real, 'turns', math.number(1))}; }
      previous = angle;
      ${output.store}(start + k * ${stride}, ${add(real, 'angle', multiply(real, 'turns', math.number(2 * Math.PI)))});
    }`;
  withWorkEach(call, length * termWork(math.precision), () => {
    forEachIndex(call, { length: lineCount(lines) }, statements, (first, end) =>
      [angles, output].map((range) => [
        range,
        Math.floor(first / inner) * length * inner,
        ceilDiv(end, inner) * length * inner,
      ]),
    );
  });
}
