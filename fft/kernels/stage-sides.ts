/** Where a stage's butterflies find their inputs and leave their results: in global memory at the ends of a pass, else in the tile. */
import type { Range } from '../../src/ranges/range.js';
import { workgroupArray } from '../../src/types/element-type.js';
import { code, fn } from '../../src/wgsl/code.js';
import type { Part, Source } from '../../src/wgsl/source.js';
import { lineStrides, reversedButterfly } from './lines.js';
import type { Pass, Stage } from './pass.js';
import { cellOf, tileLength } from './tile.js';

/** The places of one butterfly's elements: `start`, then `step` apart. */
export interface Side {
  readonly start: string;
  readonly step: number;
  readonly isGlobal: boolean;
  load(index: Part): Part;
  store(index: Part, value: Part): Part;
}

/** The names that locate a butterfly in the kernel. */
export interface Names {
  readonly line: string;
  readonly slot: string;
  readonly butterfly: string;
  readonly position: string;
}

export class StageSides {
  readonly strides: { source: number; destination: number };
  /** Whether consecutive lines are side by side in the source. If not, a line's own elements are. */
  readonly interleaved: boolean;
  private readonly tile: Source;
  private readonly cell: Source;

  constructor(
    private readonly pass: Pass,
    private readonly loaded: Range,
    private readonly stored: Range,
  ) {
    const { lineLength, shape } = pass;
    this.strides = lineStrides(pass);
    this.interleaved = this.strides.source > 1;
    this.tile = workgroupArray('tile', loaded.type, tileLength(shape));
    this.cell = fn('cell')`(slot: u32, position: u32) -> u32 {
      let i = ${this.interleaved ? `position * ${shape.linesPerGroup}u + slot` : `slot * ${lineLength}u + position`};
      return ${cellOf(shape)};
    }`;
  }

  inputs(stage: Stage, { line, slot, butterfly, position }: Names): Side {
    const { pass, strides } = this;
    if (!stage.isFirst) return this.inTile(slot, position, stage.span);
    if (!pass.isFirst)
      return this.global(`${line}.source + ${butterfly} * ${stage.radix * strides.source}u`, strides.source);
    // The first pass reads natural order, in which a butterfly's inputs are as far apart as they can be on their axis.
    const axisLength = pass.shape.axisLengths?.[0] ?? pass.lineLength;
    const spread = axisLength / stage.radix;
    const first =
      axisLength < pass.lineLength
        ? `(${butterfly} / ${spread}u * ${axisLength}u + ${butterfly} % ${spread}u)`
        : butterfly;
    return this.global(`${line}.source + ${first} * ${strides.source}u`, spread * strides.source);
  }

  results({ radix, span, isFirst, isLast }: Stage, { line, slot, position }: Names): Side {
    const { pass, strides } = this;
    if (isLast)
      return this.global(
        `${line}.destination + ${position} * ${strides.destination}u`,
        span * strides.destination,
      );
    return this.inTile(
      slot,
      isFirst && pass.isFirst ? `${reversedButterfly(pass)} * ${radix}u` : position,
      span,
    );
  }

  private global(start: string, step: number): Side {
    return {
      start,
      step,
      isGlobal: true,
      load: (index) => code`${this.loaded.load}(${index})`,
      store: (index, value) => code`${this.stored.store}(${index}, ${value});`,
    };
  }

  private inTile(slot: string, start: string, step: number): Side {
    const load = (index: Part): Part => code`${this.tile}[${this.cell}(${slot}, ${index})]`;
    return { start, step, isGlobal: false, load, store: (index, value) => code`${load(index)} = ${value};` };
  }
}
