/**
 * The FFT kernel. The first stage of a pass loads from global memory and the last stores there. Between them, lines
 * stay in workgroup memory, where each stage works in place and so needs one barrier.
 *
 * The DFT's matrix is symmetric, so the same stages, transposed and in reverse order, are also a DFT. A convolution
 * runs them forward and then transposed, and its middle stage does both without leaving registers.
 */
import type { Call } from '../../src/call/call.js';
import { ceilDiv, times } from '../../src/core/math.js';
import type { Range } from '../../src/ranges/range.js';
import type { Entry } from '../../src/codegen/builder.js';
import { code } from '../../src/codegen/code.js';
import { uint } from '../../src/codegen/parameter.js';
import { Bindable } from '../../src/codegen/signature.js';
import { type Part, type Source, sourcesIn } from '../../src/codegen/source.js';
import { butterfly, twiddled } from './butterfly.js';
import { inlineCodelet } from './codelet.js';
import { add, div, mod, mul } from '../math/indices.js';
import { lineLocator } from './lines.js';
import type { PassMode, Pass, Stage } from './pass.js';
import { storeRealBins } from './real-bins.js';
import { RolledButterfly, loopBounds } from './rolled.js';
import type { Roots } from '../math/twiddle-table.js';
import { type ButterflyPlace, type Operands, StageOperands } from './operands.js';

/**
 * For a pass that runs both ways and whose first stage only moves data. Each is an `fn(k) -> u32`: the position in the
 * transform of element `k` of a line in global memory. The scrambling then happens in workgroup memory.
 */
export interface Permutation {
  readonly loads: Source;
  readonly stores: Source;
}

/** Runs one pass over `transforms` transforms. */
export function launchPass(
  call: Call,
  pass: Pass,
  mode: PassMode,
  loaded: Range,
  stored: Range,
  transforms: number,
  permutation?: Permutation,
): void {
  const lines = transforms * pass.axis.inner * pass.linesPerTransform;
  const args = {
    pass,
    mode,
    loaded,
    stored,
    table: pass.twiddles.on(call),
    lines: uint('lines', lines),
    bounds: loopBounds(pass),
    loadOrder: permutation?.loads,
    storeOrder: permutation?.stores,
  };
  const batch = { count: transforms, workgroupsEach: lines / transforms / pass.unitsPerGroup };
  call.launch(passKernel, args, ceilDiv(lines, pass.unitsPerGroup), lines * workOfLine(pass, mode), batch);
}

/** The instructions of a butterfly, relative to those in f32. */
const WORK_BY_PRECISION = { f32: 1, df64: 4, f64: 64 };

/** In units of one element's work, which is about what a point costs in a stage of any radix but a large prime. */
function workOfLine({ math, lineLength, stages, paired }: Pass, mode: PassMode): number {
  const ofPoint = stages.reduce((sum, { radix }) => sum + ceilDiv(radix, 16), 0);
  return (
    lineLength *
    ofPoint *
    WORK_BY_PRECISION[math.precision] *
    (paired ? 2 : 1) *
    (typeof mode === 'string' ? 1 : 2)
  );
}

interface Args {
  readonly pass: Pass;
  readonly mode: PassMode;
  readonly loaded: Range;
  readonly stored: Range;
  readonly table: Range | undefined;
  readonly lines: Source;
  readonly bounds: readonly Source[];
  readonly loadOrder: Source | undefined;
  readonly storeOrder: Source | undefined;
}

function passKernel(args: Args): Entry {
  const { pass, mode } = args;
  const writer = new StageWriter(args);
  const inner = pass.stages.slice(0, -1);
  const stages = [
    ...(mode === 'transposed' ? [] : inner.map((stage) => writer.write(stage, 'forward'))),
    writer.write(pass.stages[inner.length], mode),
    ...(mode === 'forward' ? [] : inner.toReversed().map((stage) => writer.write(stage, 'transposed'))),
  ];
  return {
    name: pass.stages.length > 1 ? 'fft_pass' : 'fft_pass_serial',
    workgroupSize: pass.shape.workgroupSize,
    body: [
      code`// ${pass}`,
      stages.map((stage, k) => [
        k > 0 && 'workgroupBarrier();',
        k > 0 && k === stages.length - 1 && isInPlace(args) && 'storageBarrier();',
        stage,
      ]),
    ],
  };
}

/** One invocation may then store where another loaded, and only a storage barrier orders the two. */
function isInPlace({ loaded, stored }: Args): boolean {
  const sources = sourcesIn(loaded);
  return sourcesIn(stored).some((source) => source instanceof Bindable && sources.includes(source));
}

/** A larger butterfly stores each result as soon as it has it, since a GPU has too few registers to hold them all. */
const MAX_HELD_RESULTS = 16;

class StageWriter {
  private readonly pass: Pass;
  private readonly locate: Source;
  private readonly operands: StageOperands;
  private readonly rolled?: RolledButterfly;

  constructor(private readonly args: Args) {
    this.pass = args.pass;
    this.locate = lineLocator(args.pass);
    this.operands = new StageOperands(args.pass, args.loaded, args.stored);
    if (args.pass.shape.rows) this.rolled = new RolledButterfly(args.pass, args.table, args.bounds);
  }

  write(stage: Stage, mode: PassMode): Source {
    const { pass, args } = this;
    const { unitsPerGroup: units, shape } = pass;
    const { slots, perLine, acrossLines } = pass.itemsOf(stage);
    const items = slots * perLine;
    const place = { line: 'line', slot: 'slot', butterfly: 'butterfly', position: 'position', bin: 'bin' };
    // What is the same in each of an invocation's rounds is written in terms of its lane, so that a compiler works it out once.
    const itemModulo = (period: number): string =>
      mod(shape.workgroupSize % period === 0 ? 'lane' : 'item', period);
    const body = code`
      let slot = ${acrossLines ? itemModulo(slots) : div('item', perLine)};
      let butterfly = ${acrossLines ? div('item', slots) : itemModulo(perLine)};
      let index = ${add(mul('group', units), slots > units ? mod('slot', units) : 'slot')};
      if (index < ${args.lines}) {
        let line = ${this.locate}(index, ${slots > units ? `slot >= ${units}u` : 'false'});
        let column = ${acrossLines ? div(itemModulo(slots * stage.span), slots) : perLine % stage.span === 0 ? itemModulo(stage.span) : mod('butterfly', stage.span)};
        let bin = ${add('line.bin', div(mul('column', pass.span), stage.axisStride))};
        let position = ${mul(div('butterfly', stage.span), stage.span * stage.radix)} + column;
        ${
          stage.separationRoots
            ? this.separateAndStore(stage, stage.separationRoots, place, 'index')
            : this.runButterfly(stage, mode, place)
        }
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

  private runButterfly(stage: Stage, mode: PassMode, place: ButterflyPlace): Part {
    const { pass, args, operands } = this;
    const { radix } = stage;
    const order = stage.isFirst && (mode === 'transposed' ? args.storeOrder : args.loadOrder);
    const inputs = operands.inputs(stage, place);
    const results = operands.results(stage, order ? { ...place, butterfly: 'permuted' } : place);
    if (order) {
      const [from, to] = mode === 'transposed' ? [results, inputs] : [inputs, results];
      return [code`let permuted = ${order}(${place.butterfly});`, to.store(to.start, from.load(from.start))];
    }
    if (this.rolled) return this.rolled.run(mode, place, inputs, results);
    const transposed = (x: string): Part =>
      code`let z = ${butterfly(pass, stage, args.table, true)}(${x}, ${place.bin});`;
    if (mode === 'transposed')
      return [this.load('y', results, radix), transposed('y'), this.store('z', inputs, radix)];
    const forward = (): Part => [
      this.load('x', inputs, radix),
      code`var y = ${butterfly(pass, stage, args.table)}(x, ${place.bin});`,
    ];
    if (mode === 'forward') {
      const start = code`let y_start = ${results.start};`;
      const store = (j: number, value: string): Part =>
        this.ifKept(stage, place, j, results.store(add('y_start', j * results.step), value));
      if (radix <= MAX_HELD_RESULTS) return [forward(), start, times(radix, (j) => store(j, `y[${j}]`))];
      return [
        this.load('x', inputs, radix),
        code`let twiddled = ${twiddled(pass, stage, args.table, 'x')};`,
        start,
        inlineCodelet(pass.math, radix, 'twiddled', store),
      ];
    }
    const between = this.each('y', results, radix, (j, index) => code`y[${j}] = ${mode}(y[${j}], ${index});`);
    return [forward(), between, transposed('y'), this.store('z', inputs, radix)];
  }

  /** Runs `statement` for each of the first `count` operands. */
  private each(
    name: string,
    operands: Operands,
    count: number,
    statement: (j: number, index: Part) => Part,
  ): Part {
    const start = `${name}_start`;
    return [
      code`let ${start} = ${operands.start};`,
      times(count, (j) => statement(j, add(start, j * operands.step))),
    ];
  }

  private load(name: string, operands: Operands, radix: number): Part {
    return [
      code`var ${name}: array<${this.pass.math.complex}, ${radix}>;`,
      this.each(name, operands, radix, (j, index) => code`${name}[${j}] = ${operands.load(index)};`),
    ];
  }

  private store(name: string, operands: Operands, count: number): Part {
    return this.each(name, operands, count, (j, index) => operands.store(index, code`${name}[${j}]`));
  }

  /** The first pass of a transform of reals drops the upper half of each line. */
  private ifKept({ span, isLast }: Stage, { position }: ButterflyPlace, j: number, store: Part): Part {
    const { kept, isFirst, lineLength } = this.pass;
    if (!isLast || !isFirst || kept === lineLength || (j + 1) * span <= kept) return store;
    return j * span < kept && code`if (${position} < ${kept - j * span}u) { ${store} }`;
  }

  /** The butterfly for bin k also runs the one for bin M - k, and stores the real transform's bins of both. */
  private separateAndStore(stage: Stage, roots: Roots, own: ButterflyPlace, index: string): Part {
    const { pass, args, operands } = this;
    const { radix } = stage;
    const bins = pass.span * stage.span;
    const position = div(mod('mirror_bin', bins), pass.span);
    const mirror = {
      line: 'mirror_line',
      slot: add(own.slot, pass.paired ? pass.unitsPerGroup : 0),
      butterfly: position,
      position,
      bin: 'mirror_bin',
    };
    const inputsAt = (place: ButterflyPlace): Operands => operands.inputs(stage, place);
    const twiddleOf = (bin: string): Part => pass.twiddles.lookUp(args.table, roots, 1, bin);
    const transform = butterfly(pass, stage, args.table);
    const mirrored =
      bins > 1
        ? [this.load('w', inputsAt(mirror), radix), code`let mirrored = ${transform}(w, mirror_bin);`]
        : `let mirrored = array(${times(radix, (j) => `y[${(j + 1) % radix}]`).join(', ')});`;
    return [
      code`let mirror_line = ${this.locate}(${index}, true);`,
      `let mirror_bin = ${bins}u - ${own.bin};`,
      this.rolled?.separate([own, mirror], inputsAt, args.stored, twiddleOf) ?? [
        this.load('x', inputsAt(own), radix),
        code`let y = ${transform}(x, ${own.bin});`,
        mirrored,
        storeRealBins(pass, args.stored, {
          ...own,
          count: radix,
          own: 'y',
          mirrored: 'mirrored',
          twiddle: twiddleOf(own.bin),
        }),
      ],
    ];
  }
}
