/**
 * Where a stage's butterflies load their inputs and store their results. That is global memory at the two ends of a
 * pass, and the tile in between.
 */
import type { Range } from '../../src/ranges/range.js';
import { workgroupArray } from '../../src/types/element-type.js';
import { code, fn } from '../../src/codegen/code.js';
import type { Part, Source } from '../../src/codegen/source.js';
import { add, div, mod, mul } from '../math/indices.js';
import { reversedButterfly } from './lines.js';
import type { Pass, Stage } from './pass.js';
import { layOutTile, type TileLayout } from './tile-layout.js';

/** The inputs or the results of one butterfly. The first is at index `start`, and the others follow `step` apart. */
export interface Operands {
  readonly start: Part;
  readonly step: number;
  load(index: Part): Part;
  store(index: Part, value: Part): Part;
}

/** The WGSL expressions that locate a butterfly. */
export interface ButterflyPlace {
  /** Its `Line`, and which of the tile's lines that is. */
  readonly line: string;
  readonly slot: string;
  /** Its number within the line, and the position of its first element there. */
  readonly butterfly: string;
  readonly position: string;
  /** The bin that it merges, which sets its twiddles. */
  readonly bin: string;
}

export class StageOperands {
  private readonly layout: TileLayout;
  private readonly tile: Source;
  private readonly cell: Source;

  constructor(
    private readonly pass: Pass,
    private readonly loaded: Range,
    private readonly stored: Range,
  ) {
    const { lineLength, shape } = pass;
    this.layout = layOutTile(pass);
    this.tile = workgroupArray('tile', loaded.type, this.layout.length);
    this.cell = fn('cell')`(slot: u32, position: u32) -> u32 {
      let i = ${pass.interleaved ? add(mul('position', shape.linesPerGroup), 'slot') : add(mul('slot', lineLength), 'position')};
      return ${this.layout.expression};
    }`;
  }

  inputs(stage: Stage, { line, slot, butterfly, position }: ButterflyPlace): Operands {
    const { pass } = this;
    const { strides } = pass;
    if (!stage.isFirst) return this.inTile(slot, position, stage.span);
    if (!pass.isFirst)
      return this.global(add(`${line}.source`, mul(butterfly, stage.radix * strides.source)), strides.source);
    // The first pass reads natural order, in which a butterfly's inputs are as far apart as they can be on their axis.
    const axisLength = pass.shape.axisLengths?.[0] ?? pass.lineLength;
    const spread = axisLength / stage.radix;
    const first =
      axisLength < pass.lineLength
        ? add(mul(div(butterfly, spread), axisLength), mod(butterfly, spread))
        : butterfly;
    return this.global(add(`${line}.source`, mul(first, strides.source)), spread * strides.source);
  }

  results(
    { radix, span, isFirst, isLast }: Stage,
    { line, slot, butterfly, position }: ButterflyPlace,
  ): Operands {
    const { pass } = this;
    const { strides } = pass;
    if (isLast)
      return this.global(
        add(`${line}.destination`, mul(position, strides.destination)),
        span * strides.destination,
      );
    return this.inTile(
      slot,
      isFirst && pass.isFirst ? mul(reversedButterfly(pass, butterfly), radix) : position,
      span,
    );
  }

  private global(start: string, step: number): Operands {
    return {
      start,
      step,
      load: (index) => code`${this.loaded.load}(${index})`,
      store: (index, value) => code`${this.stored.store}(${index}, ${value});`,
    };
  }

  private inTile(slot: string, start: string, step: number): Operands {
    const { pass, layout, tile, cell } = this;
    const load = (index: Part): Part =>
      layout.isLinear ? code`${tile}[${index}]` : code`${tile}[${cell}(${slot}, ${index})]`;
    const places = layout.isLinear
      ? {
          start: code`${cell}(${slot}, ${start})`,
          step: layout.cell(step * (pass.interleaved ? pass.shape.linesPerGroup : 1)),
        }
      : { start, step };
    return { ...places, load, store: (index, value) => code`${load(index)} = ${value};` };
  }
}
