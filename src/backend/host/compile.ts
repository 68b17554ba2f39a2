import type { Module } from '../../wgsl/builder.js';
import { Layout } from './ir/layout.js';
import { type Routine, routinesOf } from './ir/program.js';
import { loadFloatsDirectly, removeDeadCode } from './ir/prune.js';
import { vectorise } from './ir/vectorise.js';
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
  const layout = new Layout(module.parameterWords, module.bindings.length);
  const { entry, strides } = lower(module, layout);
  const routines = routinesOf(entry);
  const reach = new Reach(entry);
  for (const routine of routines) optimise(routine, layout);
  return {
    wasm: new WebAssembly.Module(encodeModule(routines)),
    layout,
    bindings: module.bindings.map(({ writes }, k) => ({ stride: strides[k], writes })),
    reach,
  };
}

function optimise(routine: Routine, layout: Layout): void {
  routine.body = removeDeadCode(routine.body, routine.results);
  vectorise(routine, layout);
  routine.body = removeDeadCode(routine.body, routine.results);
  loadFloatsDirectly(routine.body, routine.results);
}
