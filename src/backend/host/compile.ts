import type { Module } from '../../codegen/builder.js';
import { entryOf } from './ir/entry.js';
import type { Layout } from './ir/layout.js';
import { type Routine, routinesOf } from './ir/program.js';
import { loadFloatsDirectly, removeDeadCode } from './ir/prune.js';
import { vectorise } from './ir/vectorise.js';
import { widen, WIDTH } from './ir/widen.js';
import { Reach } from './run/reach.js';
import { encodeModule } from './wasm/module.js';
import { lower } from './wgsl/module.js';

export interface HostKernel {
  readonly wasm: WebAssembly.Module;
  readonly layout: Layout;
  /** `stride` is the words in one element of the binding's array. */
  readonly bindings: readonly { readonly stride: number; readonly writes: boolean }[];
  readonly reach: Reach;
}

/** Throws a `CompileError` for WGSL that the host cannot run. */
export function compileKernel(module: Module): HostKernel {
  const { workgroupSize } = module;
  const { invocation, strides, layout } = lower(module);
  const reach = new Reach(entryOf(invocation, invocation.body, workgroupSize, 1));

  const [, ...callees] = routinesOf(invocation);
  [invocation, ...callees].forEach(removeDeadCode);
  const wide = workgroupSize % WIDTH === 0 ? widen(invocation, layout) : undefined;
  const entry = entryOf(invocation, wide ?? invocation.body, workgroupSize, wide ? WIDTH : 1);
  const routines: Routine[] = [entry, ...callees];
  for (const routine of routines) {
    if (!wide) vectorise(routine, layout);
    removeDeadCode(routine);
    loadFloatsDirectly(routine);
  }
  return {
    wasm: new WebAssembly.Module(encodeModule(routines)),
    layout,
    bindings: module.bindings.map(({ writes }, k) => ({ stride: strides[k], writes })),
    reach,
  };
}
