import { createContext } from 'impulse-gpu';
import { CASES } from './cases.js';

export interface Report {
  adapter: string;
  outcomes: { name: string; kernels: string; failure?: string }[];
}

/** Runs every case in both kernel shapes. Destroys nothing, since a script must end without that. */
export async function runSmokeSuite(): Promise<Report> {
  const report: Report = { adapter: '', outcomes: [] };
  for (const kernels of ['cooperative', 'serial'] as const) {
    const gpu = await createContext({ kernels });
    report.adapter = gpu.adapter.description;
    for (const [name, check] of Object.entries(CASES)) {
      const failure = await check(gpu).then(() => undefined, String);
      report.outcomes.push({ name, kernels: gpu.kernels, failure });
    }
  }
  return report;
}
