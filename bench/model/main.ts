import { parseArgs } from 'node:util';
import '../calm-polling.js';
import { FFT_JOBS } from './fft-jobs.js';
import { Model } from './model.js';
import { PRIMITIVE_JOBS } from './primitive-jobs.js';
import { formatReport, HEADING } from './report.js';

const USAGE =
  'Usage: npm run model -- [--sites] [--wgsl] [--no-subgroups] [--workgroup-bytes=32768] [name filter...]';

function readCommandLine() {
  try {
    const { values, positionals } = parseArgs({
      allowPositionals: true,
      options: {
        sites: { type: 'boolean', default: false },
        wgsl: { type: 'boolean', default: false },
        'no-subgroups': { type: 'boolean', default: false },
        'workgroup-bytes': { type: 'string', default: '32768' },
      },
    });
    const { sites, wgsl, 'workgroup-bytes': bytes } = values;
    if (!/^\d+$/.test(bytes)) throw new Error(`--workgroup-bytes must be a whole number, not '${bytes}'`);
    const all = [...PRIMITIVE_JOBS, ...FFT_JOBS];
    const matches = (name: string, filter: string): boolean =>
      name.toLowerCase().includes(filter.toLowerCase());
    const unmatched = positionals.find((filter) => !all.some(({ name }) => matches(name, filter)));
    if (unmatched !== undefined)
      throw new Error(
        `No job matches '${unmatched}'. The jobs are:${all.map(({ name }) => `\n  ${name}`).join('')}`,
      );
    const jobs = all.filter(
      ({ name }) => positionals.length === 0 || positionals.some((f) => matches(name, f)),
    );
    return { jobs, sites, wgsl, subgroups: !values['no-subgroups'], workgroupBytes: Number(bytes) };
  } catch (error) {
    console.error(`${(error as Error).message}\n${USAGE}`);
    process.exit(2);
  }
}

const { jobs, sites, wgsl, subgroups, workgroupBytes } = readCommandLine();
const model = await Model.open({ maxComputeWorkgroupStorageSize: workgroupBytes }, subgroups);
console.log(
  `Traced on ${model.gpu.adapter.description}, with ${workgroupBytes} bytes of workgroup memory.\n\n${HEADING}`,
);
for (const { name, prepare } of jobs) {
  const report = await model.gpu.scope(() => model.trace(prepare(model.gpu)));
  console.log(`${name}\n${formatReport(report, sites)}`);
  if (wgsl) for (const { code } of report.kernels) console.log(code);
}
model.gpu.destroy();
