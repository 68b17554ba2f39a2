/** Runs the benchmark on a context of its own, and posts the report each time that it grows. */
import { type AdapterInfo, type Context, createContext } from 'impulse-gpu';
import { type Workload, WORKLOADS } from './workloads.js';

export interface Figure {
  name: string;
  /** The median time of one call. */
  milliseconds: number;
  firstCallMilliseconds: number;
}

export interface Report {
  adapter: AdapterInfo;
  backend: string;
  kernels: string;
  browser: string;
  elements: number;
  figures: Figure[];
}

export type Message = { report: Report; running?: string } | { error: string };

const SAMPLES = 5;
/** Calls are timed in bursts of at least this, which hides the cost of waiting for the device. */
const BURST_MS = 40;

const post: (message: Message) => void = postMessage.bind(self);
const rounded = (value: number): number => Number(value.toPrecision(3));

async function timeBurst(gpu: Context, workload: Workload, calls: number): Promise<number> {
  await gpu.done();
  const start = performance.now();
  for (let call = 0; call < calls; call++) workload.run();
  await gpu.done();
  return performance.now() - start;
}

async function measure(gpu: Context, name: string, workload: Workload): Promise<Figure> {
  const firstCall = await timeBurst(gpu, workload, 1);
  let calls = 1;
  while ((await timeBurst(gpu, workload, calls)) < BURST_MS) calls *= 2;
  const times: number[] = [];
  while (times.length < SAMPLES) times.push((await timeBurst(gpu, workload, calls)) / calls);
  const mismatch = await workload.check();
  if (mismatch) throw new Error(`${name} gave a wrong result: ${mismatch}`);
  const median = times.sort((a, b) => a - b)[SAMPLES >> 1];
  return { name, milliseconds: rounded(median), firstCallMilliseconds: rounded(firstCall) };
}

async function run(): Promise<void> {
  const gpu = await createContext();
  const { adapter, backend, kernels } = gpu;
  const elements = adapter.software ? 2 ** 18 : 2 ** 22;
  const report: Report = { adapter, backend, kernels, browser: navigator.userAgent, elements, figures: [] };
  for (const [name, prepare] of Object.entries(WORKLOADS)) {
    post({ report, running: name });
    report.figures.push(await gpu.scope(() => measure(gpu, name, prepare(gpu, elements))));
  }
  gpu.destroy();
  post({ report });
}

run().catch((error: unknown) => {
  post({ error: String(error) });
});
