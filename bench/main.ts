import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { createContext } from 'impulse-gpu';
import { forcedShapes } from './ours.js';
import { allCases } from './all-cases.js';
import type { Case } from './case.js';
import { drawChart } from './chart.js';
import { installDawn } from './dawn.js';
import { isCorrect, measure } from './measure.js';
import { parseOptions, USAGE, type Options } from './options.js';
import { formatSummary, formatTable, formatVerdict } from './report.js';
import { type CaseResult, type Results, summarise } from './results.js';
import { isJudged, judge, median } from './verdict.js';

function selectCases(known: Case[], filters: string[]): Case[] {
  if (filters.length === 0) return known;
  const matches = ({ name, suite }: Case, filter: string): boolean =>
    [name, suite?.name].some((text) => text?.toLowerCase().includes(filter));
  const unmatched = filters.find((filter) => !known.some((each) => matches(each, filter)));
  if (unmatched !== undefined) {
    const names = known.map(({ name }) => `\n  ${name}`).join('');
    throw new Error(`No case matches '${unmatched}'. The cases are:${names}`);
  }
  return known.filter((each) => filters.some((filter) => matches(each, filter)));
}

function refuse(problem: string): never {
  console.error(`${problem}\n${USAGE}`);
  process.exit(2);
}

function readCommandLine(): Options & { known: Case[]; cases: Case[] } {
  try {
    const options = parseOptions(process.argv.slice(2));
    const known = allCases(options.seed);
    return { ...options, known, cases: selectCases(known, options.filters) };
  } catch (error) {
    refuse((error as Error).message);
  }
}

function save(results: Results, path: string): void {
  const cases = results.cases.map((each) => ({
    ...each,
    measurements: each.measurements.map((row) => ({ ...row, median: median(row.times) })),
  }));
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(`${path}.json`, `${JSON.stringify({ ...results, cases }, undefined, 2)}\n`);
  writeFileSync(`${path}.svg`, drawChart(results));
  console.log(`Wrote ${path}.json and ${path}.svg`);
}

const { known, cases, only, kernels, runs, cold, out } = readCommandLine();
const isWanted = (name: string): boolean =>
  only.length === 0 || only.some((part) => name.toLowerCase().includes(part));

if (cold) process.env.MESA_SHADER_CACHE_DISABLE = 'true';
installDawn();
const gpu = await createContext({ backend: 'webgpu', kernels });
forcedShapes.set(gpu, kernels);
console.log(`Adapter: ${gpu.adapter.description}`);
console.log(`Kernels: ${gpu.kernels}. Node ${process.version}. Timed runs: ${runs}, interleaved.`);

const measured: CaseResult[] = [];
for (const each of cases) {
  console.log(`\n${each.name}`);
  const measurements = await measure(each.lineup(gpu), runs, isWanted);
  if (measurements.length === 0) continue;
  const verdicts = [each, ...(each.otherTargets ?? [])].map((comparison) => judge(comparison, measurements));
  const shown = only.length === 0 ? verdicts : verdicts.filter(isJudged);
  console.log([formatTable(measurements), ...shown.map(formatVerdict)].join('\n'));
  measured.push({ name: each.name, measurements, verdicts });
}
if (measured.length === 0) refuse(`No contender in these cases matches --only=${only.join()}.`);

const summaries = summarise(known, measured);
for (const summary of summaries) console.log(`\n${formatSummary(summary, cold)}`);
const descriptions = measured.flatMap(({ measurements }) =>
  measurements.flatMap((row) => row.description ?? []),
);
if (descriptions.length > 0) console.log(`\nNative peers: ${[...new Set(descriptions)].join('; ')}`);
const outcomes = measured.flatMap(({ verdicts }) => verdicts.map(({ outcome }) => outcome));
const count = (wanted: string): number => outcomes.filter((outcome) => outcome === wanted).length;
console.log(`\nTargets: ${count('met')} met, ${count('missed')} missed, ${count('not judged')} not judged`);

const { description: adapter, software: isSoftware } = gpu.adapter;
save(
  {
    adapter,
    isSoftware,
    kernels: gpu.kernels,
    node: process.version,
    runs,
    cold,
    cases: measured,
    summaries,
  },
  out,
);

const faulty = measured.filter(({ measurements }) =>
  measurements.some((row) => row.isOurs && !isCorrect(row)),
);
for (const { name } of faulty) console.error(`impulse-gpu gave no correct result in: ${name}`);
gpu.destroy();
// The peers' devices would keep the event loop alive.
process.exit(faulty.length > 0 ? 1 : 0);
