/** Sets what AMD's compiler makes of our FFT kernels beside what it makes of VkFFT's. The argument names the GPU. */
import { spawnSync } from 'node:child_process';
import { buildHarness } from '../../native/build.js';
import { FFT_JOBS } from '../fft-jobs.js';
import { row } from '../report.js';
import { compileJobs, environmentFor, USUAL_GPUS } from './compiler.js';
import { parseAllStatistics, type Statistics } from './statistics.js';

const [gpu = USUAL_GPUS[0]] = process.argv.slice(2);

function compileVkFft({ kind, batch, shape }: (typeof FFT_JOBS)[number]): Statistics[] {
  const args = ['vkfft', kind, batch, ...shape].map(String);
  const options = { input: 'run 1\n', encoding: 'utf8', env: environmentFor(gpu) } as const;
  const { status, stderr } = spawnSync(buildHarness(), args, options);
  if (status !== 0) throw new Error(`VkFFT failed:\n${stderr.slice(-3000)}`);
  return parseAllStatistics(stderr);
}

/** The number of kernels, and the worst figures among them. */
function summarize(name: string, kernels: readonly Statistics[]): string {
  const of = (field: keyof Statistics): number[] => kernels.map((kernel) => kernel[field]);
  const most = (['workgroupBytes', 'registers', 'spills', 'instructions'] as const).map((field) =>
    Math.max(...of(field)),
  );
  return row([name, kernels.length, ...most, Math.min(...of('waves'))]);
}

const jobs = FFT_JOBS.filter(({ kind }) => kind !== 'c2r');
const ours = compileJobs(gpu, { names: jobs.map(({ name }) => name), length: 0, subgroups: true });
console.log(row([`On ${gpu}`, 'kernels', 'bytes', 'regs', 'spills', 'instrs', 'waves']));
for (const job of jobs)
  console.log(
    [job.name, summarize('ours', ours.get(job.name)!), summarize('VkFFT', compileVkFft(job))].join('\n'),
  );
