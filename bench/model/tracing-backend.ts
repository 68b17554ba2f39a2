import type { Command, Dispatch, Memory, Pipeline, Verdict } from '../../src/backend/backend.js';
import { WebGpuBackend } from '../../src/backend/webgpu/webgpu-backend.js';
import type { Module } from '../../src/codegen/builder.js';
import { bankCost, type Cost, LANES, sectorCost } from './costs.js';
import { type AccessSite, instrument, type Site } from './instrument.js';
import { bitmapOf, Log } from './log.js';
import { emulateSubgroups } from './subgroups.js';

/** The sum of a site's requests in the sampled workgroups. */
export interface SiteTrace extends AccessSite, Cost {
  /** The buffer, unless it is workgroup memory. */
  readonly memory?: Memory;
  /** The byte addresses of the worst request, in the order of its lanes. */
  readonly example: readonly number[];
}

export interface DispatchTrace {
  readonly module: Module;
  readonly workgroups: number;
  readonly sampledWorkgroups: number;
  /** The bytes of the distinct sectors that all workgroups together touched. */
  readonly buffers: readonly { readonly memory: Memory; readonly loaded: number; readonly stored: number }[];
  readonly sites: readonly SiteTrace[];
  /** For each workgroup. */
  readonly barriers: number;
}

/** Runs every kernel instrumented. They still do their work, so addresses that depend on data are the true ones. */
export class TracingBackend extends WebGpuBackend {
  override subgroups = true;
  /** One for each dispatch. Whoever takes them empties the list. */
  readonly traces: Promise<DispatchTrace>[] = [];
  private readonly kernels = new WeakMap<Pipeline, { module: Module; sites: readonly Site[] }>();

  override compile(module: Module): { pipeline: Pipeline; verdict: Verdict } {
    const instrumented = instrument(module);
    // Subgroups get the model's width, whatever this device's is. Their stand-ins come last, and so are not traced.
    const code = emulateSubgroups(instrumented.module, LANES);
    const compiled = super.compile({ ...instrumented.module, code });
    this.kernels.set(compiled.pipeline, { module, sites: instrumented.sites });
    return compiled;
  }

  override submit(commands: readonly Command[]): Verdict {
    const verdicts = commands.map(async (command) =>
      command.kind === 'dispatch' ? this.submitTraced(command) : super.submit([command]),
    );
    return Promise.all(verdicts).then((failures) => failures.find(Boolean));
  }

  private submitTraced(dispatch: Dispatch): Verdict {
    const sizes = dispatch.buffers.map((memory) => (memory as Partial<GPUBuffer>).size ?? 0);
    const log = new Log(sizes, dispatch.workgroups);
    const { memory } = this.allocate(log.bytes);
    void this.write(memory, 0, new Uint8Array(log.header.buffer));
    let verdict: Verdict;
    const read = new Promise<Uint32Array>((resolve, reject) => {
      verdict = super.submit([
        { ...dispatch, buffers: [...dispatch.buffers, memory] },
        {
          kind: 'read',
          from: memory,
          offset: 0,
          bytes: log.bytes,
          deliver: (result) =>
            result instanceof ArrayBuffer
              ? resolve(new Uint32Array(result))
              : reject(new Error(result.message)),
        },
      ]);
    });
    this.free(memory);
    this.traces.push(read.then((words) => this.decode(dispatch, log, words)));
    return verdict;
  }

  private decode({ pipeline, buffers, workgroups }: Dispatch, log: Log, words: Uint32Array): DispatchTrace {
    const { module, sites } = this.kernels.get(pipeline)!;
    const traces = new Map<Site, SiteTrace>();
    let arrivals = 0;
    for (const request of Log.requests(words, LANES)) {
      const site = sites[request.site];
      if (site === 'barrier') {
        arrivals += request.lanes.length;
        continue;
      }
      const memory = site.buffer === undefined ? undefined : buffers[site.buffer];
      const cost = memory
        ? sectorCost(request, site.layout)
        : bankCost(request, site.layout, site.use === 'update');
      const sum = traces.get(site) ?? { ...site, memory, spent: 0, least: 0, worst: 0, example: [] };
      const byLane = (): number[] =>
        request.lanes.toSorted((a, b) => a - b).map((lane) => request.addresses[request.lanes.indexOf(lane)]);
      traces.set(site, {
        ...sum,
        spent: sum.spent + cost.spent,
        least: sum.least + cost.least,
        ...(cost.worst > sum.worst && { worst: cost.worst, example: byLane() }),
      });
    }
    const touched = (buffer: number, stores: boolean): number =>
      Log.touchedBytes(words, bitmapOf(buffer, stores));
    return {
      module,
      workgroups,
      sampledWorkgroups: log.sampledWorkgroups,
      buffers: buffers.map((memory, k) => ({ memory, loaded: touched(k, false), stored: touched(k, true) })),
      sites: [...traces.values()],
      barriers: arrivals / module.workgroupSize / log.sampledWorkgroups,
    };
  }
}
