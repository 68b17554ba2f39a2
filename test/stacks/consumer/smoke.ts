import { createContext } from 'impulse-gpu';
import { CASES } from './cases.js';

export interface Report {
  adapter: string;
  outcomes: { name: string; kernels: string; failure?: string }[];
}

/** Runs every case in both kernel shapes and on the host. Destroys nothing, since a script must end without that. */
export async function runSmokeSuite(): Promise<Report> {
  const report: Report = { adapter: '', outcomes: [] };
  for (const options of [{ kernels: 'cooperative' }, { kernels: 'serial' }, { backend: 'host' }] as const) {
    const gpu = await createContext(options);
    report.adapter ||= gpu.adapter.description;
    for (const [name, check] of Object.entries(CASES)) {
      const failure = await check(gpu).then(() => undefined, String);
      report.outcomes.push({ name, kernels: gpu.backend === 'host' ? 'host' : gpu.kernels, failure });
    }
  }
  return report;
}
