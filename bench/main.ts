import { createContext } from 'impulse-gpu';
import type { Case } from './case.js';
import { allCases } from './all-cases.js';
import { installDawn } from './dawn.js';
import { measure } from './measure.js';
import { parseOptions, USAGE, type Options } from './options.js';
import { formatTable, formatVerdict } from './report.js';
import { judge } from './verdict.js';

function selectCases(filters: string[]): Case[] {
  if (filters.length === 0) return allCases;
  const matches = ({ name }: Case, filter: string): boolean => name.toLowerCase().includes(filter);
  const unmatched = filters.find((filter) => !allCases.some((each) => matches(each, filter)));
  if (unmatched !== undefined) {
    const names = allCases.map(({ name }) => `\n  ${name}`).join('');
    throw new Error(`No case matches '${unmatched}'. The cases are:${names}`);
  }
  return allCases.filter((each) => filters.some((filter) => matches(each, filter)));
}

function readCommandLine(): Options & { cases: Case[] } {
  try {
    const options = parseOptions(process.argv.slice(2));
    return { ...options, cases: selectCases(options.filters) };
  } catch (error) {
    console.error(`${(error as Error).message}\n${USAGE}`);
    process.exit(2);
  }
}

const { cases, kernels, runs } = readCommandLine();
installDawn();
const gpu = await createContext({ backend: 'webgpu', kernels });
console.log(`Adapter: ${gpu.adapter.description}`);
console.log(`Kernels: ${gpu.kernels}. Node ${process.version}. Timed runs: ${runs}, interleaved.`);

let targetsMet = 0;
const faultyCases: string[] = [];
for (const { name, target, lineup } of cases) {
  console.log(`\n${name}`);
  const measurements = await measure(lineup(gpu), runs);
  const verdict = judge(target, measurements);
  console.log(`${formatTable(measurements)}\n${formatVerdict(target, verdict)}`);
  if (verdict.outcome === 'met') targetsMet++;
  if (measurements.some(({ isOurs, fault }) => isOurs && fault)) faultyCases.push(name);
}

console.log(`\nTargets met: ${targetsMet} of ${cases.length}`);
for (const name of faultyCases) console.error(`impulse-gpu gave no correct result in: ${name}`);
gpu.destroy();
// The peers' devices would keep the event loop alive.
process.exit(faultyCases.length > 0 ? 1 : 0);
