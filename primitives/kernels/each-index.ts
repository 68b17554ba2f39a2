/**
 * The element-wise kernel for work that loops. `moveElements` repeats its ranges' code for each element of a quad, which
 * speeds a loop up by nothing and can take a software driver seconds to compile.
 */
import type { Call } from '../../src/call/call.js';
import type { Entry } from '../../src/codegen/builder.js';
import { code, fn } from '../../src/codegen/code.js';
import { uint } from '../../src/codegen/parameter.js';
import type { Part, Source } from '../../src/codegen/source.js';
import { type Extent, sizeOf } from '../../src/ranges/range.js';
import type { ElementType } from '../../src/types/element-type.js';
import { eachIndexTiling } from '../tuning/tilings.js';
import { tilesOf } from './tiles.js';

/**
 * Runs `statements`, which may `return`, for each `i` within `extent`. Neighbouring invocations take neighbouring `i`.
 * `elementsEach` is about how many elements the statements walk.
 */
export function eachIndex(call: Call, extent: Extent, statements: Part, elementsEach = 1): void {
  const { workgroupSize, rounds } = eachIndexTiling(call.runtime, extent.length);
  const visit = fn('visit')`(i: u32) {
    ${statements}
  }`;
  const args = { workgroupSize, visit, count: sizeOf(extent), each: uint('each', workgroupSize * rounds) };
  call.launch(eachIndexKernel, args, tilesOf(extent, workgroupSize * rounds), extent.length * elementsEach);
}

/** An expression that loads the value of another, which is worked out once, now. */
export function precompute(call: Call, type: ElementType, expression: Part): Source {
  const cell = call.scratch(type, 1);
  eachIndex(call, cell, code`${cell.store}(0u, ${expression});`);
  return code`${cell.load}(0u)`;
}

interface Args {
  readonly workgroupSize: number;
  readonly visit: Source;
  readonly count: Source;
  /** Indices for each workgroup. */
  readonly each: Source;
}

function eachIndexKernel({ workgroupSize, visit, count, each }: Args): Entry {
  const body = code`
    let end = min((group + 1u) * ${each}, ${count});
    for (var i = group * ${each} + lane; i < end; i += ${workgroupSize}u) { ${visit}(i); }`;
  return { name: 'each_index', workgroupSize, body };
}
