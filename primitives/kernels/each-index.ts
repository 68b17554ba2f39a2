/**
 * The element-wise kernel for work that loops. `moveElements` repeats its ranges' code for each element of a quad, which
 * speeds a loop up by nothing and can take a software driver seconds to compile.
 */
import type { Entry } from '../../src/codegen/builder.js';
import { code } from '../../src/codegen/code.js';
import type { Source } from '../../src/codegen/source.js';

interface Args {
  readonly workgroupSize: number;
  readonly visit: Source;
  readonly count: Source;
  /** Indices for each workgroup. */
  readonly each: Source;
}

export function eachIndexKernel({ workgroupSize, visit, count, each }: Args): Entry {
  const body = code`
    let end = min((group + 1u) * ${each}, ${count});
    for (var i = group * ${each} + lane; i < end; i += ${workgroupSize}u) { ${visit}(i); }`;
  return { name: 'each_index', workgroupSize, body };
}
