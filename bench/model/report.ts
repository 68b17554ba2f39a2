import type { Figures, KernelReport, Report } from './model.js';

const COLUMNS = [
  'kernel',
  'runs',
  'passes',
  'sectors',
  'loads',
  'stores',
  'tables',
  'conflict',
  'worst',
  'barriers',
  'bytes',
  'lanes',
];

const percent = (share?: number): string => (share === undefined ? '-' : `${(100 * share).toFixed(0)}%`);

export const row = ([name, ...cells]: readonly (string | number)[]): string =>
  `  ${String(name).padEnd(22)}${cells.map((cell) => String(cell).padStart(9)).join('')}`;

const cellsOf = (figures: Figures): (string | number)[] => [
  figures.passes.toFixed(2),
  ...[figures.sectorUse, figures.loadUse, figures.storeUse, figures.tableUse].map(percent),
  figures.meanConflict?.toFixed(2) ?? '-',
  figures.worstConflict ?? '-',
];

export const HEADING = row(COLUMNS);

/** A row for each kernel and, if there are several, one for all. */
export function formatReport(report: Report, withSites: boolean): string {
  const { kernels } = report;
  const rows = kernels.flatMap((kernel) => {
    const { name, dispatches, barriers, workgroupBytes, workgroupSize } = kernel;
    const cells = [name, dispatches, ...cellsOf(kernel), Math.round(barriers), workgroupBytes, workgroupSize];
    return [row(cells), ...(withSites ? wastefulSites(kernel) : [])];
  });
  return [...rows, ...(kernels.length > 1 ? [row(['all', '', ...cellsOf(report)])] : [])].join('\n');
}

const SITES_SHOWN = 3;

/** The sites that waste the most in each kind of memory, with the words that their worst request touched. */
function wastefulSites({ sites }: KernelReport): string[] {
  const byWaste = sites
    .filter(({ worst, example }) => worst > 1 && new Set(example).size > 1)
    .sort((a, b) => b.spent - b.least - (a.spent - a.least));
  return ['data', 'table', 'workgroup'].flatMap((space) =>
    byWaste
      .filter((site) => site.space === space)
      .filter(
        (site, k, all) => all.findIndex(({ text, use }) => text === site.text && use === site.use) === k,
      )
      .slice(0, SITES_SHOWN)
      .flatMap(({ use, spent, least, worst, text, example }) => [
        `      ${space} ${use}, ${(spent / least).toFixed(2)} times the least, ${worst.toFixed(1)} at worst: ${text}`,
        `        words ${example.map((address) => address / 4).join(' ')}`,
      ]),
  );
}
