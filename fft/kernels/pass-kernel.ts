/**
 * The FFT kernel. The first stage of a pass loads from its source and the last stores to its destination. Between
 * them, lines stay in workgroup memory, where each stage works in place and so needs one barrier.
 */
import type { Call } from '../../src/call.js';
import { ceilDiv, roundUp, times } from '../../src/math.js';
import type { Range } from '../../src/ranges/range.js';
import { workgroupArray } from '../../src/types/element-type.js';
import type { Entry } from '../../src/wgsl/builder.js';
import { code, fn } from '../../src/wgsl/code.js';
import { uint } from '../../src/wgsl/parameter.js';
import type { Part, Source } from '../../src/wgsl/source.js';
import { butterfly, separated } from './butterfly.js';
import { lineLocator, lineStrides, reverseDigits } from './lines.js';
import type { Pass, Stage } from './pass.js';

/** Runs a pass on `count` transforms, from number `first` on. */
export function launchPass(
  call: Call,
  pass: Pass,
  source: Range,
  destination: Range,
  first: number,
  count: number,
): void {
  const lines = count * pass.axis.inner * pass.linesPerTransform;
  const args = {
    pass,
    source,
    destination,
    table: pass.twiddles.on(call),
    first: uint('first_transform', first),
    lines: uint('lines', lines),
  };
  call.launch(passKernel, args, ceilDiv(lines, pass.unitsPerGroup));
}

interface Args {
  readonly pass: Pass;
  readonly source: Range;
  readonly destination: Range;
  readonly table: Range | undefined;
  readonly first: Source;
  readonly lines: Source;
}

function passKernel(args: Args): Entry {
  const { pass } = args;
  const writer = new StageWriter(args);
  return {
    name: pass.stages.length > 1 ? 'fft_pass' : 'fft_pass_serial',
    workgroupSize: pass.shape.workgroupSize,
    body: [
      code`// ${pass}`,
      pass.stages.map((stage) => [writer.write(stage), !stage.isLast && 'workgroupBarrier();']),
    ],
  };
}

/** Workgroup memory is swizzled in blocks of this many elements, so a pass takes whole blocks. */
export const SWIZZLE_BLOCK = 16;

class StageWriter {
  private readonly pass: Pass;
  private readonly locate: Source;
  private readonly strides: { source: number; destination: number };
  /** Whether consecutive lines are side by side in the source. If not, a line's own elements are. */
  private readonly interleaved: boolean;
  private readonly tile: Source;
  private readonly cell: Source;

  constructor(private readonly args: Args) {
    const { pass } = args;
    const { lineLength, shape } = pass;
    this.pass = pass;
    this.locate = lineLocator(pass, args.first);
    this.strides = lineStrides(pass);
    this.interleaved = this.strides.source > 1;
    this.tile = workgroupArray(
      'tile',
      args.source.type,
      roundUp(shape.linesPerGroup * lineLength, SWIZZLE_BLOCK),
    );
    // Folding the high bits into the low ones spreads any power-of-two stride over the banks. Odd strides need no help.
    const swizzled = lineLength % 2 === 0 ? 'i ^ (((i >> 4u) ^ (i >> 8u) ^ (i >> 12u)) & 15u)' : 'i';
    this.cell = fn('cell')`(slot: u32, position: u32) -> u32 {
      let i = ${this.interleaved ? `position * ${shape.linesPerGroup}u + slot` : `slot * ${lineLength}u + position`};
      return ${swizzled};
    }`;
  }

  write(stage: Stage): Source {
    const { pass, args } = this;
    const { unitsPerGroup: units, shape } = pass;
    const slots = stage.halfRoots ? units : shape.linesPerGroup;
    const perLine =
      stage.halfRoots && !pass.paired ? Math.floor(stage.span / 2) + 1 : pass.lineLength / stage.radix;
    const items = slots * perLine;
    // Neighbouring invocations take whatever lies side by side in the global memory that this stage touches.
    const acrossLines = stage.isLast ? this.strides.destination > 1 : this.interleaved;
    const [slot, butterfly] = acrossLines
      ? [`item % ${slots}u`, `item / ${slots}u`]
      : [`item / ${perLine}u`, `item % ${perLine}u`];
    const body = code`
      let slot = ${slot};
      let butterfly = ${butterfly};
      let index = group * ${units}u + ${slots > units ? `slot % ${units}u` : 'slot'};
      if (index < ${args.lines}) {
        let line = ${this.locate}(index, ${slots > units ? `slot >= ${units}u` : 'false'});
        let column = butterfly % ${stage.span}u;
        let bin = line.bin + ${pass.span}u * column;
        let position = butterfly / ${stage.span}u * ${stage.span * stage.radix}u + column;
        let y = ${this.transform(stage, 'line', 'slot', stage.isFirst ? 'butterfly' : 'position', 'bin')};
        ${stage.halfRoots ? this.separateAndStore(stage) : this.store(stage)}
      }`;
    return items === shape.workgroupSize
      ? code`{
        let item = lane;
        ${body}
      }`
      : code`for (var item = lane; item < ${items}u; item += ${shape.workgroupSize}u) {
        ${body}
      }`;
  }

  /** Loads one butterfly's inputs, from `position` on, and transforms them. */
  private transform(stage: Stage, line: string, slot: string, position: string, bin: string): Source {
    const { pass, args, strides } = this;
    // Only the first pass reads natural order, in which a butterfly's inputs are as far apart as they can be.
    const spread = stage.isFirst && pass.isFirst;
    const start = stage.isFirst && !spread ? `${position} * ${stage.radix}u` : position;
    const step = spread ? pass.lineLength / stage.radix : stage.span;
    const load = (j: number): Part =>
      stage.isFirst
        ? code`${args.source.load}(${line}.source + ${start} * ${strides.source}u + ${j * step * strides.source}u),`
        : code`${this.tile}[${this.cell}(${slot}, ${start} + ${j * step}u)],`;
    return code`${butterfly(pass, stage, args.table)}(array(
      ${times(stage.radix, load)}
    ), ${bin})`;
  }

  private store({ radix, span, isFirst, isLast }: Stage): Part {
    const { pass, args, strides } = this;
    if (!isLast) {
      const reorders = isFirst && pass.isFirst;
      return [
        `let start = ${reorders ? `${reverseDigits('butterfly', pass.shape.radices.slice(1))} * ${radix}u` : 'position'};`,
        times(radix, (j) => code`${this.tile}[${this.cell}(slot, start + ${j * span}u)] = y[${j}];`),
      ];
    }
    const kept = pass.isFirst ? pass.kept : pass.lineLength;
    return [
      `let start = line.destination + position * ${strides.destination}u;`,
      times(ceilDiv(kept, span), (j) => {
        const store = code`${args.destination.store}(start + ${j * span * strides.destination}u, y[${j}]);`;
        return (j + 1) * span <= kept ? store : code`if (position < ${kept - j * span}u) { ${store} }`;
      }),
    ];
  }

  /** The butterfly for bin k also runs the one for bin M - k, and stores the real transform's bins of both. */
  private separateAndStore(stage: Stage): Part {
    const { pass, args } = this;
    const { radix, roots, halfRoots } = stage;
    const { length, inner } = pass.axis;
    const bins = pass.span * stage.span;
    const mirrored =
      roots || bins > 1
        ? this.transform(
            stage,
            'partner',
            pass.paired ? `slot + ${pass.unitsPerGroup}u` : 'slot',
            `mirror_bin % ${bins}u / ${pass.span}u`,
            'mirror_bin',
          )
        : `array(${times(radix, (j) => `y[${(j + 1) % radix}]`).join(', ')})`;
    const isOwnMirror = pass.paired ? `2u * line.bin % ${pass.span}u == 0u` : `2u * bin % ${bins}u == 0u`;
    const storeBin = (bin: string, value: string): Part =>
      code`${args.destination.store}(bin_zero + (${bin}) * ${inner}u, ${value});`;
    return code`
      let partner = ${this.locate}(index, true);
      let mirror_bin = ${bins}u - bin;
      let mirrored = ${mirrored};
      let turn = ${halfRoots && pass.twiddles.lookUp(args.table, halfRoots, 1, 'bin')};
      let bin_zero = line.destination - line.bin * ${inner}u;
      ${times(radix, (j) => code`let pair${j} = ${separated(`y[${j}]`, `mirrored[${radix - 1 - j}]`, j, radix)};`)}
      ${times(radix, (j) => storeBin(`bin + ${j * bins}u`, `pair${j}.xy`))}
      // Where the mirror images are among these same bins, they are stored already, all but the last bin of all.
      let is_own_mirror = ${isOwnMirror};
      if (!is_own_mirror || bin == 0u) { ${storeBin(`${length}u - bin`, 'pair0.zw')} }
      if (!is_own_mirror) {
        ${times(radix - 1, (j) => storeBin(`${length - (j + 1) * bins}u - bin`, `pair${j + 1}.zw`))}
      }`;
  }
}
