import { FFT_JOBS } from './fft-jobs.js';
import type { Job } from './job.js';
import { primitiveJobs } from './primitive-jobs.js';

/** `length` is the number of elements in the primitives' jobs. It is no part of their names. */
export const allJobs = (length: number): Job[] => [...primitiveJobs(length), ...FFT_JOBS];

/** The names of the jobs that contain one of `filters`, or that are one of `exact`. With neither, all the names. */
export function selectJobs(filters: readonly string[], exact: readonly string[] = []): string[] {
  const names = allJobs(2 ** 18).map(({ name }) => name);
  const matching = (wanted: string, test: (name: string) => boolean): string[] => {
    const found = names.filter(test);
    if (found.length > 0) return found;
    throw new Error(
      `No job matches '${wanted}'. The jobs are:${names.map((name) => `\n  ${name}`).join('')}`,
    );
  };
  const selected = [
    ...filters.flatMap((text) => matching(text, (name) => name.toLowerCase().includes(text.toLowerCase()))),
    ...exact.flatMap((text) => matching(text, (name) => name === text)),
  ];
  return selected.length > 0 ? names.filter((name) => selected.includes(name)) : names;
}
