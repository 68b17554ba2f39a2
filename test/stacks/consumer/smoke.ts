import { type Context, createContext, inclusiveScan, u32 } from 'impulse-gpu';
import { CASES } from './cases.js';

export interface Report {
  adapter: string;
  /** Whether a cooperative scan has a value that one invocation broadcasts to the others. */
  broadcasts: boolean;
  outcomes: { name: string; kernels: string; failure?: string }[];
}

function scanBroadcasts(gpu: Context): boolean {
  const [x, y] = [gpu.vector(u32, 100_000), gpu.vector(u32, 100_000)];
  return gpu.inspect(() => inclusiveScan(x, y)).some((code) => code.includes('workgroupUniformLoad'));
}

/** Runs every case in both kernel shapes and on the host. Destroys nothing, since a script must end without that. */
export async function runSmokeSuite(): Promise<Report> {
  const report: Report = { adapter: '', broadcasts: false, outcomes: [] };
  for (const options of [{ kernels: 'cooperative' }, { kernels: 'serial' }, { backend: 'host' }] as const) {
    const gpu = await createContext(options);
    report.adapter ||= gpu.adapter.description;
    report.broadcasts ||= scanBroadcasts(gpu);
    for (const [name, check] of Object.entries(CASES)) {
      const failure = await check(gpu).then(() => undefined, String);
      report.outcomes.push({ name, kernels: gpu.backend === 'host' ? 'host' : gpu.kernels, failure });
    }
  }
  return report;
}
