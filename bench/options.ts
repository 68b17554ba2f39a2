import { parseArgs } from 'node:util';

export const USAGE = `Usage: npm run bench -- [option...] [part of the name of a case or a suite...]
  --only=a,b      run only the contenders whose names contain a or b
  --runs=7        timed runs of each contender
  --kernels=...   cooperative or serial, where a case does not choose
  --seed=1        draw other shapes for the FFT against VkFFT
  --cold          turn off Mesa's shader cache and FFTW's saved plans, so that first calls compile everything
  --out=path      write path.json and path.svg; the default is bench/results/latest`;

export interface Options {
  /** Lower case. A case runs if its name or its suite's contains any of them, or if there are none. */
  filters: string[];
  /** The same for contenders. */
  only: string[];
  kernels?: 'cooperative' | 'serial';
  runs: number;
  seed?: number;
  cold: boolean;
  out: string;
}

export function parseOptions(args: string[]): Options {
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: {
      only: { type: 'string', default: '' },
      kernels: { type: 'string' },
      runs: { type: 'string', default: '7' },
      seed: { type: 'string' },
      cold: { type: 'boolean', default: false },
      out: { type: 'string', default: 'bench/results/latest' },
    },
  });
  const { kernels, cold, out } = values;
  if (kernels !== undefined && kernels !== 'cooperative' && kernels !== 'serial') {
    throw new Error(`--kernels must be cooperative or serial, not '${kernels}'`);
  }
  const runs = Number(values.runs);
  if (!Number.isInteger(runs) || runs < 1) {
    throw new Error(`--runs must be a positive integer, not '${values.runs}'`);
  }
  if (values.seed !== undefined && !/^\d{1,9}$/.test(values.seed)) {
    throw new Error(`--seed must be a whole number of at most nine digits, not '${values.seed}'`);
  }
  const normalise = (words: string[]): string[] =>
    words.map((word) => word.trim().toLowerCase()).filter(Boolean);
  return {
    filters: normalise(positionals),
    only: normalise(values.only.split(',')),
    kernels,
    runs,
    seed: values.seed === undefined ? undefined : Number(values.seed),
    cold,
    out,
  };
}
