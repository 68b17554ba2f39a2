/**
 * Convolution by FFTs of short blocks along one axis. It takes the overlap-save form of
 * overlap-add, in which the input blocks overlap and each result is stored once, so nothing is added up afterwards.
 */
import { linesAlong } from '../../primitives/kernels/lines.js';
import { Computed } from '../../iterators/computed.js';
import { Mapped } from '../../iterators/mapped.js';
import type { Call } from '../../src/call/call.js';
import { code, fn } from '../../src/codegen/code.js';
import { uint } from '../../src/codegen/parameter.js';
import { ceilDiv } from '../../src/core/math.js';
import type { Range } from '../../src/ranges/range.js';
import type { Arithmetic } from '../math/arithmetic.js';
import type { Convolution } from '../planning/convolver.js';
import { type AxisShape, type AxisMap, IDENTITY, readAlong, writeAlong } from '../views/along-axis.js';
import { convolveByFft } from './fftconvolve.js';
import { framesOf } from './frames.js';

/** Each block of `size` samples gives this many results. */
const hopOf = (task: Convolution, along: number, size: number): number => size - task.kernelShape[along] + 1;

/**
 * The complex convolution of blocks of `size` samples, with a new axis before `along` that counts them. Real blocks go
 * two at a time, as the real and imaginary parts of one, which a real kernel keeps apart.
 */
export function blockedTask(task: Convolution, along: number, size: number): Convolution {
  const hop = hopOf(task, along, size);
  const taps = task.kernelShape[along];
  const blocks = ceilDiv(task.outputShape[along], task.real ? 2 * hop : hop);
  return {
    real: false,
    axes: task.axes.map((axis) => (axis < along ? axis : axis + 1)),
    shape: task.shape.toSpliced(along, 1, blocks, size),
    inputShape: task.inputShape.toSpliced(along, 1, blocks, size),
    kernelShape: task.kernelShape.toSpliced(along, 1, 1, taps),
    outputShape: task.outputShape.toSpliced(along, 1, blocks, hop),
    outputStart: task.outputStart.toSpliced(along, 1, 0, taps - 1),
  };
}

/** An output whose lines go on to `length`, where the stores are dropped. Neither length is part of the kernel. */
function extended(lines: AxisShape, output: Range, length: number): Range {
  const [kept, row] = [lines.length * lines.inner, length * lines.inner];
  const store =
    lines.outer === 1
      ? code`if (i < ${uint('kept', kept)}) { ${output.store}(i, value); }`
      : code`let line = i / ${uint('row', row)};
        let k = i - line * ${uint('row', row)};
        if (k < ${uint('kept', kept)}) { ${output.store}(line * ${uint('kept', kept)} + k, value); }`;
  const place = (i: number): number => Math.floor(i / row) * kept + Math.min(i % row, kept);
  return new Computed(
    'results',
    output.type,
    { length: lines.outer * row },
    {
      store,
      reach: (first, end) => [[output, place(first), place(end)]],
    },
  );
}

export function convolveInBlocks(
  call: Call,
  math: Arithmetic,
  task: Convolution,
  along: number,
  size: number,
  input: Range,
  kernel: Range,
  output: Range,
): void {
  const blocked = blockedTask(task, along, size);
  const hop = hopOf(task, along, size);
  const frames = blocked.shape[along] * (task.real ? 2 : 1);
  const margin = task.kernelShape[along] - 1 - task.outputStart[along];
  const blocks = framesOf(input, { ...linesAlong(task.inputShape, along), frames, size, hop, margin });
  const results = extended(linesAlong(task.outputShape, along), output, frames * hop);
  if (!task.real) {
    convolveByFft(call, math, blocked, blocks, kernel, results);
    return;
  }
  const inPairs = (name: string, length: number) => {
    const maps: AxisMap[] = [IDENTITY, [1, length]];
    return { name, type: math.complex, length, baseLength: 2 * length, maps };
  };
  convolveByFft(
    call,
    math,
    blocked,
    readAlong(
      linesAlong(blocked.inputShape, along + 1),
      blocks,
      inPairs('pair_blocks', size),
      (at) => code`return ${math.make(at('k'), at(`k + ${size}u`))};`,
    ),
    new Mapped(kernel, math.complex, {
      read: fn('as_complex')`(tap: ${math.real}) -> ${math.complex} { return ${math.make('tap')}; }`,
    }),
    writeAlong(linesAlong(blocked.outputShape, along + 1), results, inPairs('split_blocks', hop), (store) => [
      store('k', math.re('value')),
      store(`k + ${hop}u`, math.im('value')),
    ]),
  );
}
