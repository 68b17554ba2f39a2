import '../calm-polling.js';
import { allJobs } from './all-jobs.js';
import { compileJobs, INSTALL_HINT, isCompilerInstalled, USUAL_GPUS } from './amd/compiler.js';
import { COMPILED_HEADING, formatCompiled } from './amd/report.js';
import { Model } from './model.js';
import { type Options, readOptions, USAGE } from './options.js';
import { formatReport, HEADING } from './report.js';

/** Tracing runs every kernel on a software driver, so by default it takes fewer elements than compiling. */
async function trace(options: Options): Promise<void> {
  const { names, length = 2 ** 18, workgroupBytes = 32768, subgroups, sites, wgsl } = options;
  const model = await Model.open({ maxComputeWorkgroupStorageSize: workgroupBytes }, subgroups);
  const { description } = model.gpu.adapter;
  console.log(`Traced on ${description}, with ${workgroupBytes} bytes of workgroup memory.`);
  console.log(`The primitives have ${length} elements.\n\n${HEADING}`);
  for (const { name, prepare } of allJobs(length).filter((job) => names.includes(job.name))) {
    const report = await model.gpu.scope(() => model.trace(prepare(model.gpu)));
    console.log(`${name}\n${formatReport(report, sites)}`);
    if (wgsl) for (const { code } of report.kernels) console.log(code);
  }
  model.gpu.destroy();
}

function compile({ names, length = 2 ** 22, workgroupBytes, subgroups, gpus }: Options): void {
  if (!gpus && !isCompilerInstalled()) {
    console.log(`\nRegisters and waves are left out. ${INSTALL_HINT}`);
    return;
  }
  for (const gpu of gpus ?? USUAL_GPUS) {
    console.log(
      `\nCompiled for AMD's ${gpu}. The primitives have ${length} elements.\n\n${COMPILED_HEADING}`,
    );
    for (const [name, kernels] of compileJobs(gpu, { names, length, subgroups, workgroupBytes }))
      console.log(`${name}\n${formatCompiled(kernels)}`);
  }
}

let options: Options;
try {
  options = readOptions();
} catch (error) {
  console.error(`${(error as Error).message}\n${USAGE}`);
  process.exit(2);
}
if (options.trace) await trace(options);
compile(options);
