import { parseArgs } from 'node:util';
import { selectJobs } from './all-jobs.js';
import { KNOWN_GPUS } from './amd/compiler.js';

export const USAGE = `Usage: npm run model -- [--job=name] [--length=N] [--no-trace] [--no-amd] [--gpu=navi21]
  [--sites] [--wgsl] [--no-subgroups] [--workgroup-bytes=N] [name filter...]`;

export interface Options {
  readonly names: readonly string[];
  readonly length?: number;
  readonly workgroupBytes?: number;
  readonly subgroups: boolean;
  readonly trace: boolean;
  readonly sites: boolean;
  readonly wgsl: boolean;
  /** The AMD GPUs to compile for, unless that is left to the default. */
  readonly gpus?: readonly string[];
}

function wholeNumber(option: string, text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  if (/^[1-9]\d*$/.test(text)) return Number(text);
  throw new Error(`--${option} must be a positive whole number, not '${text}'`);
}

export function readOptions(): Options {
  const flag = { type: 'boolean', default: false } as const;
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: {
      job: { type: 'string', multiple: true },
      gpu: { type: 'string', multiple: true },
      length: { type: 'string' },
      'workgroup-bytes': { type: 'string' },
      sites: flag,
      wgsl: flag,
      'no-subgroups': flag,
      'no-trace': flag,
      'no-amd': flag,
    },
  });
  const unknown = values.gpu?.find((gpu) => !KNOWN_GPUS.includes(gpu));
  if (unknown !== undefined)
    throw new Error(`--gpu must be one of ${KNOWN_GPUS.join(', ')}, not '${unknown}'`);
  return {
    names: selectJobs(positionals, values.job),
    length: wholeNumber('length', values.length),
    workgroupBytes: wholeNumber('workgroup-bytes', values['workgroup-bytes']),
    subgroups: !values['no-subgroups'],
    trace: !values['no-trace'],
    sites: values.sites,
    wgsl: values.wgsl,
    gpus: values['no-amd'] ? [] : values.gpu,
  };
}
