import type { BatchShape, Dispatch } from '../backend/backend.js';
import { type Entry, FAULTS, type Module } from '../codegen/builder.js';
import type { Parameter } from '../codegen/parameter.js';
import { Signature } from '../codegen/signature.js';
import { idOf, type Part } from '../codegen/source.js';
import type { Check } from './check.js';
import type { CallSite } from './failures.js';
import { Fault, type FaultSlots } from './faults.js';
import type { Program } from './programs.js';
import type { Runtime } from './runtime.js';
import type { Storage } from './storage.js';

/** Generates a kernel from named arguments. In its WGSL, each buffer is named after the argument that leads to it. */
export type KernelGenerator<Args> = (args: Args) => Entry;

/** The size of one indirect dispatch takes three words. */
export const INDIRECT_BYTES = 12;

/** Where a launch finds the sizes of its dispatches, each of which covers `perDispatch` workgroups. */
export interface Indirect {
  readonly storage: Storage;
  readonly perDispatch: number;
}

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
  /** How many elements the kernel walks, or 0 if its invocations and bindings are the only guide to its work. */
  readonly elements: number;
  /** The work for each element, in units of a plain one, if the caller knows it. It includes any emulated arithmetic. */
  readonly workEach?: number;
  /** Set if the device works out how many of the workgroups have work. */
  readonly indirect?: Indirect;
  readonly batch?: BatchShape;
}

export const signatureOf = <Args extends Record<keyof Args, Part>>(
  call: string,
  kernel: KernelGenerator<Args>,
  args: Args,
): Signature<Storage> => new Signature([call, idOf(kernel)], args);

const isFault = (parameter: Parameter): parameter is Fault => parameter instanceof Fault;

export function prepare(
  program: Program,
  signature: Signature<Storage>,
  workgroups: number,
  elements: number,
  indirect?: Indirect,
  batch?: BatchShape,
): Launch {
  const { buffers } = signature;
  const parameters = program.module.parameters.map((position) => signature.parameters[position]);
  const reads = indirect ? [indirect.storage] : [];
  const writes: Storage[] = [];
  for (const binding of program.module.bindings) {
    if (binding.buffer !== FAULTS) (binding.writes ? writes : reads).push(buffers[binding.buffer].whole);
  }
  const faults = parameters.filter(isFault);
  return { program, parameters, faults, buffers, reads, writes, workgroups, elements, indirect, batch };
}

/** The most workgroups in one dispatch of a launch that has this many, and this `load`. */
export const workgroupsPerDispatch = ({ limits }: Runtime, workgroups: number, load: number): number =>
  Math.min(limits.maxComputeWorkgroupsPerDimension, Math.floor(workgroups / load) || 1);

/** A launch as commands: several, if it has more workgroups than one dispatch may, or a `load` above 1. */
export function dispatchesOf(
  runtime: Runtime,
  title: string,
  launch: Launch,
  slots: Omit<FaultSlots, 'check'> | undefined,
  load = 0,
): Dispatch[] {
  const { program, parameters, workgroups, indirect } = launch;
  let slot = slots?.first ?? 0;
  const words: number[] = [0];
  for (const parameter of parameters) {
    if (isFault(parameter)) words.push(slot++);
    else for (let k = 0; k < parameter.words.length; k++) words.push(parameter.words[k]);
  }
  const buffers = program.module.bindings.map(
    ({ buffer }) => (slots && buffer === FAULTS ? slots : launch.buffers[buffer]).memory,
  );
  const most = indirect?.perDispatch ?? workgroupsPerDispatch(runtime, workgroups, load);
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
      batch: count === workgroups ? launch.batch : undefined,
      title,
      timestamps: runtime.profiler?.reserveTimestamps(),
      indirect: indirect && { memory: indirect.storage.memory, offset: INDIRECT_BYTES * dispatches.length },
    });
  }
  runtime.dispatches += dispatches.length;
  return dispatches;
}

/** Operating systems reset a GPU whose submit runs for about two seconds. A slow GPU does this much in a tenth of that. */
const SUBMIT_INVOCATIONS = 2 ** 24;
const SUBMIT_ELEMENTS = 2 ** 26;
const SUBMIT_BYTES = 2 ** 30;
/** The work of a plain element, with its load and store. */
const ELEMENT_INSTRUCTIONS = 100;
/** Devices with small bindings are the slow ones. */
const SUBMIT_BINDINGS = 8;
/** What an invocation is taken to move at most, so that small calls on large vectors count as small. */
const INVOCATION_BYTES = 4096;

/** An estimate of a launch's share of the work that one submit may hold. */
export function loadOf(
  { allocator, onHost }: Runtime,
  {
    module,
    buffers,
    workgroups,
    elements,
    workEach = 1,
  }: Pick<Launch, 'buffers' | 'workgroups' | 'elements' | 'workEach'> & { module: Module },
): number {
  if (onHost) return 0;
  const invocations = workgroups * module.workgroupSize;
  let bytes = 0;
  for (const { buffer } of module.bindings)
    if (buffer !== FAULTS) bytes += Math.min(buffers[buffer].bytes, allocator.maxBytes);
  const budget = Math.min(SUBMIT_BYTES, SUBMIT_BINDINGS * allocator.maxBytes);
  const emulatedEach = 1 + (module.emulatedInstructions ?? 0) / ELEMENT_INSTRUCTIONS;
  return Math.max(
    invocations / SUBMIT_INVOCATIONS,
    ((elements || invocations) * Math.max(workEach, emulatedEach)) / SUBMIT_ELEMENTS,
    Math.min(bytes, invocations * INVOCATION_BYTES) / budget,
  );
}

/** Queues a launch. It does not run if one of `allocations` fails. */
export function enqueue(
  site: CallSite,
  runtime: Runtime,
  launch: Launch,
  allocations: readonly Check[],
): void {
  const { program, faults, reads, writes } = launch;
  const slots = faults.length > 0 ? runtime.queuedFaults.reserve(site, faults) : undefined;
  const { buffers, workgroups, elements, workEach } = launch;
  const load = loadOf(runtime, { module: program.module, buffers, workgroups, elements, workEach });
  const dispatches = dispatchesOf(runtime, site.title, launch, slots, load);
  const needs = allocations.length > 0 ? [...allocations, ...program.checks] : program.checks;
  const effects = { reads, writes, needs, risks: slots && [slots.check], load: load / dispatches.length };
  for (const dispatch of dispatches) runtime.queue.push(site.call, dispatch, effects);
}
