import { row } from '../report.js';
import type { CompiledKernel } from './compiler.js';

export const COMPILED_HEADING = row([
  'kernel',
  'runs',
  'groups',
  'lanes',
  'bytes',
  'regs',
  'spills',
  'scratch',
  'waves',
  'instrs',
]);

/** A row for each kernel and, if there are several, one with the job's dispatches and workgroups. */
export function formatCompiled(kernels: readonly CompiledKernel[]): string {
  const rows = kernels.map((kernel) =>
    row([
      kernel.name,
      kernel.dispatches,
      kernel.workgroups,
      kernel.workgroupSize,
      kernel.workgroupBytes,
      kernel.registers,
      kernel.spills,
      kernel.scratchBytes,
      kernel.waves,
      kernel.instructions,
    ]),
  );
  const total = (field: 'dispatches' | 'workgroups'): number =>
    kernels.reduce((sum, kernel) => sum + kernel[field], 0);
  if (kernels.length > 1) rows.push(row(['all', total('dispatches'), total('workgroups')]));
  return rows.join('\n');
}
