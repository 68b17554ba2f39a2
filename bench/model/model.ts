/** A model of a GPU, fed with the addresses that the cooperative kernels touch on whatever device there is. */
import type { Limits, Memory } from '../../src/backend/backend.js';
import { requestDevice } from '../../src/backend/webgpu/device.js';
import { Context } from '../../src/api/context.js';
import { Runtime } from '../../src/runtime/runtime.js';
import type { Vector } from '../../src/api/vector.js';
import { type DispatchTrace, type SiteTrace, TracingBackend } from './tracing-backend.js';

/** Calls to trace, with their data on the device. */
export interface Work {
  /** What any implementation must read once, and what it must write once. A vector used in place is in both. */
  readonly inputs: readonly Vector[];
  readonly outputs: readonly Vector[];
  run(): unknown;
}

/** A figure is absent if there was no such access. */
export interface Figures {
  /** Global memory moved, over the bytes of the inputs and outputs. Within a dispatch, a sector is moved once each way. */
  readonly passes: number;
  /** The share of the fetched sectors that was asked for. Tables are counted apart from data and scratch. */
  readonly sectorUse?: number;
  readonly loadUse?: number;
  readonly storeUse?: number;
  readonly tableUse?: number;
  /** Cycles of workgroup memory, over those without conflicts: on average, and in the worst request. */
  readonly meanConflict?: number;
  readonly worstConflict?: number;
}

export interface KernelReport extends Figures {
  readonly name: string;
  readonly code: string;
  readonly dispatches: number;
  readonly workgroupSize: number;
  readonly workgroupBytes: number;
  /** For each workgroup, in the dispatch with the most. */
  readonly barriers: number;
  readonly sites: readonly WeightedSite[];
}

export interface Report extends Figures {
  readonly kernels: readonly KernelReport[];
}

/** `spent` and `least` are scaled from the sampled workgroups to all. */
export interface WeightedSite extends SiteTrace {
  /** A table is a buffer that is no input and that no kernel writes, such as twiddle factors. */
  readonly space: 'data' | 'table' | 'workgroup';
}

/** What most GPUs offer. */
const LIMITS = { maxComputeWorkgroupStorageSize: 32768, maxComputeInvocationsPerWorkgroup: 256 };

export class Model {
  private constructor(
    /** A cooperative context whose kernels are all instrumented. */
    readonly gpu: Context,
    private readonly backend: TracingBackend,
  ) {}

  static async open(limits: Partial<Limits> = {}, subgroups = true): Promise<Model> {
    const { device, info } = await requestDevice('high-performance');
    const backend = new TracingBackend(device, info, true);
    backend.subgroups = subgroups;
    const runtime = new Runtime(backend, 'cooperative', { ...backend.limits, ...LIMITS, ...limits }, 2 ** 28);
    return new Model(new Context(runtime, device), backend);
  }

  /** Throws if a kernel fails. */
  async trace(work: Work): Promise<Report> {
    const { inputs, outputs } = work;
    await this.takeTraces();
    await this.gpu.warmUp(() => void work.run());
    work.run();
    const traces = await this.takeTraces();
    const written = traces.flatMap(({ buffers }) => buffers.filter(({ stored }) => stored > 0));
    const data = new Set<Memory>([
      ...inputs.map(({ buffer }) => buffer),
      ...written.map(({ memory }) => memory),
    ]);
    const bytes = sum([...inputs, ...outputs], ({ length, type }) => length * type.bytes);
    const kernels = [...new Set(traces.map(({ module }) => module.code))].map((code) =>
      reportOn(
        traces.filter(({ module }) => module.code === code),
        data,
        bytes,
      ),
    );
    return {
      kernels,
      passes: sum(kernels, ({ passes }) => passes),
      ...ratiosOf(kernels.flatMap(({ sites }) => sites)),
    };
  }

  private async takeTraces(): Promise<DispatchTrace[]> {
    await this.gpu.done();
    return Promise.all(this.backend.traces.splice(0));
  }
}

const sum = <T>(items: readonly T[], value: (item: T) => number): number =>
  items.reduce((total, item) => total + value(item), 0);

function reportOn(traces: readonly DispatchTrace[], data: ReadonlySet<Memory>, bytes: number): KernelReport {
  const { name, code, workgroupSize, workgroupBytes } = traces[0].module;
  const sites = traces.flatMap(({ sites, workgroups, sampledWorkgroups }) =>
    sites.map((site): WeightedSite => {
      const scale = workgroups / sampledWorkgroups;
      const space = !site.memory ? 'workgroup' : data.has(site.memory) ? 'data' : 'table';
      return { ...site, space, spent: site.spent * scale, least: site.least * scale };
    }),
  );
  return {
    name,
    code,
    dispatches: traces.length,
    workgroupSize,
    workgroupBytes,
    barriers: Math.max(...traces.map(({ barriers }) => barriers)),
    sites,
    passes: sum(traces, ({ buffers }) => sum(buffers, ({ loaded, stored }) => loaded + stored)) / bytes,
    ...ratiosOf(sites),
  };
}

function ratiosOf(sites: readonly WeightedSite[]): Omit<Figures, 'passes'> {
  const efficiency = (picks: (site: WeightedSite) => boolean): number | undefined => {
    const picked = sites.filter(picks);
    return picked.length > 0
      ? sum(picked, ({ least }) => least) / sum(picked, ({ spent }) => spent)
      : undefined;
  };
  const isShared = ({ space }: WeightedSite): boolean => space === 'workgroup';
  const shared = efficiency(isShared);
  return {
    sectorUse: efficiency(({ space }) => space === 'data'),
    loadUse: efficiency(({ space, use }) => space === 'data' && use === 'load'),
    storeUse: efficiency(({ space, use }) => space === 'data' && use !== 'load'),
    tableUse: efficiency(({ space }) => space === 'table'),
    meanConflict: shared && 1 / shared,
    worstConflict: shared && Math.max(...sites.filter(isShared).map(({ worst }) => worst)),
  };
}
