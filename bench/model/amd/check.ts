/** Fails if a kernel of any modelled job spills registers, or leaves a desktop GPU too few waves. Arguments filter the jobs. */
import { selectJobs } from '../all-jobs.js';
import { compileJobs, USUAL_GPUS } from './compiler.js';

/** The fewest waves for each SIMD unit. Fewer leave it little to run while it waits for memory. */
const MIN_WAVES: Partial<Record<string, number>> = { navi21: 8 };

const names = selectJobs(process.argv.slice(2));
const problems: string[] = [];
for (const gpu of USUAL_GPUS) {
  const least = MIN_WAVES[gpu] ?? 0;
  for (const [job, kernels] of compileJobs(gpu, { names, length: 2 ** 22, subgroups: true })) {
    if (kernels.length === 0) problems.push(`${gpu}, ${job}: nothing was dispatched.`);
    for (const { name, spills, waves } of kernels) {
      if (spills > 0) problems.push(`${gpu}, ${job}: ${name} spills ${spills} registers.`);
      if (waves < least) problems.push(`${gpu}, ${job}: ${name} has ${waves} waves, and needs ${least}.`);
    }
  }
}
console.log(problems.join('\n') || `${names.length} jobs pass on ${USUAL_GPUS.join(' and ')}.`);
process.exitCode = problems.length > 0 ? 1 : 0;
