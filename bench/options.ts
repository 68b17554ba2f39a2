import { parseArgs } from 'node:util';

export const USAGE = 'Usage: tsx bench/main.ts [--kernels=cooperative|serial] [--runs=7] [name filter...]';

export interface Options {
  /** Lower case. A case runs if its name contains any of them, or if there are none. */
  filters: string[];
  kernels?: 'cooperative' | 'serial';
  runs: number;
}

export function parseOptions(args: string[]): Options {
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: { kernels: { type: 'string' }, runs: { type: 'string', default: '7' } },
  });
  const { kernels } = values;
  if (kernels !== undefined && kernels !== 'cooperative' && kernels !== 'serial') {
    throw new Error(`--kernels must be cooperative or serial, not '${kernels}'`);
  }
  const runs = Number(values.runs);
  if (!Number.isInteger(runs) || runs < 1) {
    throw new Error(`--runs must be a positive integer, not '${values.runs}'`);
  }
  return { filters: positionals.map((filter) => filter.toLowerCase()), kernels, runs };
}
