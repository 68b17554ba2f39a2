/** Overlapping frames of signals, as a view that copies nothing. */
import { hullOf } from '../../iterators/as-strided.js';
import { Computed } from '../../iterators/computed.js';
import { code, fn } from '../../src/codegen/code.js';
import { uint } from '../../src/codegen/parameter.js';
import type { Part, Source } from '../../src/codegen/source.js';
import type { Range, Reach } from '../../src/ranges/range.js';
import type { ElementType } from '../../src/types/element-type.js';
import { f32 } from '../../src/types/scalars.js';
import type { AxisShape } from '../views/along-axis.js';
import { packedInMemory } from '../views/packed.js';
import { add, subtract } from './expressions.js';

/** How a signal continues past its ends: with zeros, mirrored, mirrored and turned over, or at its end values. */
export type Extension = 'zeros' | 'even' | 'odd' | 'constant';

/** Where frames lie in an array of signals. Frame `f` starts at sample `f * hop - margin`. */
export interface FrameGrid extends AxisShape {
  readonly frames: number;
  readonly size: number;
  readonly hop: number;
  readonly margin: number;
  /** It covers `margin` samples past each end, and zeros follow. The default is zeros throughout. */
  readonly extension?: Extension;
}

/** The frames as lines of their own array, `[outer, frames, size, inner]`. */
export const frameLines = ({ outer, frames, size, inner }: FrameGrid): AxisShape => ({
  outer: outer * frames,
  length: size,
  inner,
});

/** WGSL for the position along the axis of element `i`, and for the number of its line. */
export function lineCoordinates({ length, inner }: Omit<AxisShape, 'outer'>): {
  position: string;
  line: string;
} {
  return inner === 1
    ? { position: `i % ${length}u`, line: `i / ${length}u` }
    : { position: `i / ${inner}u % ${length}u`, line: `i / ${length * inner}u * ${inner}u + i % ${inner}u` };
}

/** `fn(start: u32, time: u32) -> T` loads from the signal that begins at element `start`. A negative time has wrapped. */
function extendedSample(signals: Range, grid: FrameGrid): Source {
  const { type } = signals;
  const { length, inner, frames, size, hop, margin, extension = 'zeros' } = grid;
  const at = (time: Part): Source => code`${signals}(start + ${time}${inner > 1 && ` * ${inner}u`})`;
  const sample = (body: Part): Source => fn('extended_sample')`(start: u32, time: u32) -> ${type} {
    ${body}
  }`;
  if (margin <= 0 && (frames - 1) * hop - margin + size <= length) return sample(code`return ${at('time')};`);
  if (extension === 'zeros') {
    return sample(code`var value: ${type};
      if (time < ${uint('samples', length)}) { value = ${at('time')}; }
      return value;`);
  }
  const mirrored = at('(2u * nearest - time)');
  const extended = {
    constant: code`value = ${at('nearest')};`,
    even: code`value = ${mirrored};`,
    odd: code`value = ${mirrored};
      if (nearest != time) {
        let edge = ${at('nearest')};
        value = ${add(type, 'edge', subtract(type, 'edge', 'value'))};
      }`,
  }[extension];
  return sample(code`let nearest = u32(clamp(bitcast<i32>(time), 0, i32(${uint('last_sample', length - 1)})));
    var value: ${type};
    if (time + ${uint('margin', margin)} < ${uint('extended_samples', length + 2 * margin)}) { ${extended} }
    return value;`);
}

/** The view `[outer, frames, size, inner]` of `signals`. */
export function framesOf(signals: Range, grid: FrameGrid): Range {
  const { outer, length, inner, frames, size, hop, margin, extension = 'zeros' } = grid;
  const findSignal =
    outer > 1 &&
    code`let signal = frame / ${uint('frames', frames)};
      frame -= signal * ${uint('frames', frames)};
      start += signal * ${uint('signal_stride', length * inner)};`;
  const load = fn('frame_sample')`(i: u32) -> ${signals.type} {
    var frame = i / ${size * inner}u;
    var start = ${inner > 1 ? `i % ${inner}u` : '0u'};
    ${findSignal}
    let k = ${lineCoordinates(frameLines(grid)).position};
    return ${extendedSample(signals, grid)}(start, frame * ${uint('hop', hop)} + k - ${uint('margin', margin)});
  }`;
  const axes = [
    { size: outer, stride: length * inner },
    { size: frames, stride: hop * inner },
    { size, stride: inner },
    { size: inner, stride: 1 },
  ];
  const reflected = extension === 'zeros' ? 0 : 2 * margin * inner;
  const reach = (first: number, end: number): Reach[] => {
    const [from, to] = hullOf(axes, -margin * inner, first, end);
    return [[signals, from - reflected, to + reflected]];
  };
  const extent = { length: outer * frames * size * inner };
  return new Computed('frames', signals.type, extent, { load: code`${load}(i)`, reach });
}

/** `framesOf` with consecutive f32 samples packed into elements of `type`, if no such element straddles an edge. */
export function packedFramesOf(signals: Range, grid: FrameGrid, type: ElementType): Range | undefined {
  const { outer, inner, frames, extension = 'zeros' } = grid;
  if (signals.type !== f32 || inner !== 1 || extension !== 'zeros') return undefined;
  // Where a lone signal ends does not matter if its frames end sooner.
  const end = (frames - 1) * grid.hop - grid.margin + grid.size;
  const used = outer === 1 ? Math.min(grid.length, end) : grid.length;
  const [length, size, hop, margin] = [used, grid.size, grid.hop, grid.margin].map(
    (count) => (count * f32.bytes) / type.bytes,
  );
  const packed = [length, size, hop, margin].every(Number.isInteger)
    ? packedInMemory(signals, type)
    : undefined;
  return packed && framesOf(packed, { ...grid, length, size, hop, margin });
}
