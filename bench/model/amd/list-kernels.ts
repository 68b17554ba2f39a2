/** The process that `compileJobs` starts. It reads a request, compiles each job's kernels, and prints their uses as JSON. */
import { readFileSync } from 'node:fs';
import { Context } from '../../../src/api/context.js';
import type { Command, Dispatch, Pipeline, Verdict } from '../../../src/backend/backend.js';
import { requestDevice } from '../../../src/backend/webgpu/device.js';
import type { WebGpuPipeline } from '../../../src/backend/webgpu/pipeline.js';
import { WebGpuBackend } from '../../../src/backend/webgpu/webgpu-backend.js';
import type { Module } from '../../../src/codegen/builder.js';
import { Runtime } from '../../../src/runtime/runtime.js';
import { allJobs } from '../all-jobs.js';
import type { CompileRequest, KernelUse } from './compiler.js';
import { marksOf } from './statistics.js';

/** Compiles one pipeline at a time, since their logs would otherwise mix, and keeps the dispatches instead of running them. */
class CompilingBackend extends WebGpuBackend {
  override subgroups = true;
  private readonly kernels = new Map<Pipeline, Pick<KernelUse, 'id' | 'name' | 'workgroupSize'>>();
  private readonly dispatches: Dispatch[] = [];

  override compile(module: Module): { pipeline: Pipeline; verdict: Verdict } {
    const id = this.kernels.size;
    const [begin, end] = marksOf(id);
    process.stderr.write(begin);
    const compiled = super.compile(module);
    void (compiled.pipeline as WebGpuPipeline).compute;
    process.stderr.write(end);
    this.kernels.set(compiled.pipeline, { id, name: module.name, workgroupSize: module.workgroupSize });
    return compiled;
  }

  override submit(commands: readonly Command[]): Verdict {
    this.dispatches.push(...commands.filter((command) => command.kind === 'dispatch'));
    return super.submit(commands.filter((command) => command.kind !== 'dispatch'));
  }

  /** The kernels that were dispatched since the last time. */
  takeUses(): KernelUse[] {
    const dispatches = this.dispatches.splice(0);
    return [...new Set(dispatches.map(({ pipeline }) => pipeline))].map((pipeline) => {
      const own = dispatches.filter((dispatch) => dispatch.pipeline === pipeline);
      const workgroups = own.reduce((sum, dispatch) => sum + dispatch.workgroups, 0);
      return { ...this.kernels.get(pipeline)!, dispatches: own.length, workgroups };
    });
  }
}

const { names, length, subgroups, workgroupBytes } = JSON.parse(readFileSync(0, 'utf8')) as CompileRequest;
const { device, info } = await requestDevice('high-performance');
const backend = new CompilingBackend(device, info, true);
backend.subgroups = subgroups;
const limits = { ...backend.limits };
if (workgroupBytes) limits.maxComputeWorkgroupStorageSize = workgroupBytes;
const gpu = new Context(new Runtime(backend, 'cooperative', limits, 2 ** 28), device);

const jobs: [string, KernelUse[]][] = [];
for (const { name, prepare } of allJobs(length).filter((job) => names.includes(job.name))) {
  await gpu.scope(async () => {
    const work = prepare(gpu);
    await gpu.warmUp(() => void work.run());
    await gpu.done();
    backend.takeUses();
    work.run();
    await gpu.done();
    jobs.push([name, backend.takeUses()]);
  });
}
console.log(JSON.stringify(jobs));
gpu.destroy();
