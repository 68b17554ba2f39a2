import type { Dispatch } from '../backend/backend.js';
import { type Entry, FAULTS } from '../wgsl/builder.js';
import { Fault, type Parameter } from '../wgsl/parameter.js';
import { Signature } from '../wgsl/signature.js';
import { idOf, type Part } from '../wgsl/source.js';
import type { Slots } from './faults.js';
import type { Program } from './programs.js';
import type { Runtime } from './runtime.js';
import type { Storage } from './storage.js';

/** Generates a kernel from named arguments. */
export type Kernel<Args> = (args: Args) => Entry;

/** A compiled kernel with its arguments, not yet queued. The parameters are read each time that it is. */
export interface Launch {
  readonly program: Program;
  readonly parameters: readonly Parameter[];
  readonly faults: readonly Fault[];
  /** By position in the signature. */
  readonly buffers: readonly Storage[];
  readonly reads: readonly Storage[];
  readonly writes: readonly Storage[];
  readonly workgroups: number;
}

export function prepare<Args extends Record<keyof Args, Part>>(
  call: string,
  runtime: Runtime,
  kernel: Kernel<Args>,
  args: Args,
  workgroups: number,
): Launch {
  const signature = new Signature<Storage>([
    call,
    idOf(kernel),
    Object.keys(args),
    Object.values<Part>(args),
  ]);
  const { buffers } = signature;
  const program = runtime.programs.get(call, signature, () => kernel(args));
  const parameters = program.module.parameters.map((position) => signature.parameters[position]);
  const reads: Storage[] = [];
  const writes: Storage[] = [];
  for (const binding of program.module.bindings) {
    if (binding.buffer !== FAULTS) (binding.writes ? writes : reads).push(buffers[binding.buffer]);
  }
  const faults = parameters.filter((parameter) => parameter instanceof Fault);
  return { program, parameters, faults, buffers, reads, writes, workgroups };
}

/** A launch as commands: several, if it has more workgroups than one dispatch may. */
export function dispatchesOf(runtime: Runtime, launch: Launch, slots: Slots | undefined): Dispatch[] {
  const { program, parameters, workgroups } = launch;
  let slot = slots?.first ?? 0;
  const words: number[] = [0];
  for (const parameter of parameters) {
    if (parameter instanceof Fault) words.push(slot++);
    else for (let k = 0; k < parameter.words.length; k++) words.push(parameter.words[k]);
  }
  const buffers = program.module.bindings.map(
    ({ buffer }) => (slots && buffer === FAULTS ? slots : launch.buffers[buffer]).memory,
  );
  const most = runtime.limits.maxComputeWorkgroupsPerDimension;
  const dispatches: Dispatch[] = [];
  // Even with nothing to do there is one workgroup, so that a broken functor is reported whatever the length.
  for (let first = 0; first === 0 || first < workgroups; first += most) {
    const count = Math.max(1, Math.min(most, workgroups - first));
    dispatches.push({
      kind: 'dispatch',
      pipeline: program.pipeline,
      buffers,
      parameters: first === 0 ? words : words.with(0, first),
      workgroups: count,
    });
  }
  runtime.dispatches += dispatches.length;
  return dispatches;
}

export function enqueue(call: string, runtime: Runtime, launch: Launch): void {
  const { program, faults, reads, writes } = launch;
  const slots = faults.length > 0 ? runtime.faults.reserve(call, faults) : undefined;
  const effects = { reads, writes, needs: program.checks, risks: slots && [slots.check] };
  for (const dispatch of dispatchesOf(runtime, launch, slots)) runtime.queue.push(call, dispatch, effects);
}
