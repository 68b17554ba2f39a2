/** `npm run soak -- [--operations=10000] [--seed=1] [--devices=4] [--kernels=serial|cooperative]` */
import { parseArgs } from 'node:util';
import type { KernelShape } from 'impulse-gpu';
import { soak } from './soak.js';

const { values } = parseArgs({
  options: {
    operations: { type: 'string', default: '10000' },
    seed: { type: 'string', default: '1' },
    devices: { type: 'string', default: '4' },
    kernels: { type: 'string' },
  },
});

const [operations, seed, devices] = (['operations', 'seed', 'devices'] as const).map((name) => {
  if (/^[1-9]\d*$/.test(values[name])) return Number(values[name]);
  throw new Error(`--${name} is '${values[name]}'; pass a positive integer.`);
});

const { outcomes, refusedAllocations, problems } = await soak({
  operations,
  seed,
  devices,
  kernels: values.kernels as KernelShape | undefined,
});
console.table(outcomes);
console.log(
  `Allocations refused: ${refusedAllocations}. Devices destroyed: ${devices}. Problems: ${problems.length}.`,
);
for (const problem of problems.slice(0, 20)) console.error(problem);
process.exitCode = problems.length > 0 ? 1 : 0;
