import type { Module } from '../../codegen/builder.js';
import { entryOf } from './ir/entry.js';
import { type Routine, routinesOf } from './ir/program.js';
import { loadFloatsDirectly, removeDeadCode } from './ir/prune.js';
import { fuseWideValues } from './ir/wide-values.js';
import { packSuperwords } from './simd/superword.js';
import { packLoadedLanes } from './simd/loaded-lanes.js';
import { inLockstep } from './simd/lockstep.js';
import { IndexBounds } from './run/index-bounds.js';
import type { HostKernel } from './run/kernel.js';
import { encodeModule } from './wasm/module.js';
import { lower } from './wgsl/module.js';

let kernelsCompiled = 0;

/** Throws a `CompileError` for WGSL that the host cannot run. */
export function compileKernel(module: Module): HostKernel {
  const { workgroupSize } = module;
  const { invocation, strides, layout } = lower(module);
  const bounds = new IndexBounds(entryOf(invocation, invocation.body, workgroupSize, 1));

  const [, ...callees] = routinesOf(invocation);
  [invocation, ...callees].forEach(removeDeadCode);
  [invocation, ...callees].forEach(fuseWideValues);
  const wide = inLockstep(invocation, layout, workgroupSize);
  const entry = entryOf(invocation, wide?.body ?? invocation.body, workgroupSize, wide?.width ?? 1);
  const routines: Routine[] = [entry, ...callees];
  for (const routine of routines) {
    if (!wide) {
      packSuperwords(routine, layout);
      removeDeadCode(routine);
      packLoadedLanes(routine);
    }
    removeDeadCode(routine);
    loadFloatsDirectly(routine);
  }
  const hasUserCode = module.origins.some(Boolean);
  return {
    id: kernelsCompiled++,
    wasm: new WebAssembly.Module(encodeModule(routines)),
    layout,
    bindings: module.bindings.map(({ writes, onlyStores = false }, k) => ({
      stride: strides[k],
      margin: layout.margins[k] * strides[k],
      writes,
      onlyStores,
      mayLoadOutOfRange: hasUserCode && !onlyStores,
    })),
    bounds,
  };
}
