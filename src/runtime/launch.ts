import { type Entry, FAULTS } from '../wgsl/builder.js';
import { Fault, type Parameter } from '../wgsl/parameter.js';
import { Signature } from '../wgsl/signature.js';
import { idOf, type Part } from '../wgsl/source.js';
import type { Program } from './programs.js';
import type { Runtime } from './runtime.js';
import type { Storage } from './storage.js';

/** Generates a kernel from named arguments. */
export type Kernel<Args> = (args: Args) => Entry;

/** A compiled kernel with its arguments, not yet queued. */
export interface Launch {
  readonly program: Program;
  readonly parameters: readonly Parameter[];
  readonly buffers: readonly Storage[];
  readonly workgroups: number;
}

export function prepare<Args extends Record<keyof Args, Part>>(
  call: string,
  runtime: Runtime,
  kernel: Kernel<Args>,
  args: Args,
  workgroups: number,
): Launch {
  const signature = new Signature<Storage>([idOf(kernel), Object.keys(args), Object.values<Part>(args)]);
  const program = runtime.programs.get(call, signature, () => kernel(args));
  const parameters = program.module.parameters.map((position) => signature.parameters[position]);
  return { program, parameters, buffers: signature.buffers, workgroups };
}

/** Queues a launch, as several dispatches if it has more workgroups than one may. */
export function enqueue(
  call: string,
  runtime: Runtime,
  { program, parameters, buffers, workgroups }: Launch,
): void {
  const { bindings } = program.module;
  const faults = parameters.filter((parameter) => parameter instanceof Fault);
  const log = faults.length > 0 ? runtime.faults.reserve(call, faults) : undefined;
  let slot = log?.firstSlot ?? 0;
  const words: number[] = [];
  for (const parameter of parameters) {
    if (parameter instanceof Fault) words.push(slot++);
    else for (let k = 0; k < parameter.words.length; k++) words.push(parameter.words[k]);
  }

  const reads: Storage[] = [];
  const writes: Storage[] = [];
  const memories = bindings.map((binding) => {
    if (log && binding.buffer === FAULTS) return log.memory;
    (binding.writes ? writes : reads).push(buffers[binding.buffer]);
    return buffers[binding.buffer].memory;
  });
  const effects = { reads, writes, needs: program.checks, risks: log && [log.check] };
  const most = runtime.limits.maxComputeWorkgroupsPerDimension;
  // Even with nothing to do there is one workgroup, so that a broken functor is reported whatever the length.
  for (let first = 0; first === 0 || first < workgroups; first += most) {
    const count = Math.max(1, Math.min(most, workgroups - first));
    runtime.queue.push(
      call,
      {
        kind: 'dispatch',
        pipeline: program.pipeline,
        buffers: memories,
        parameters: [first, ...words],
        workgroups: count,
      },
      effects,
    );
    runtime.dispatches++;
  }
}
