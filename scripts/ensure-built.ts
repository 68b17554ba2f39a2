// Builds the package, unless dist/ is exactly what a build made from these very sources.

import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import tsconfig from '../tsconfig.json' with { type: 'json' };
import { runCommand } from './run-command.js';

const INPUTS = [
  ...tsconfig.include,
  'package.json',
  'package-lock.json',
  'rollup.config.js',
  'scripts',
  'tsconfig.json',
];
const RECORDS = 'node_modules/.cache/builds';

function filesIn(path: string): string[] {
  if (!existsSync(path)) return [];
  if (!statSync(path).isDirectory()) return [path];
  return readdirSync(path)
    .sort()
    .flatMap((name) => filesIn(join(path, name)));
}

function digestOf(paths: readonly string[]): string {
  const hash = createHash('sha256');
  for (const file of paths.flatMap(filesIn)) hash.update(`${file}\0`).update(readFileSync(file));
  return hash.digest('hex');
}

// Taken before the build, so that an edit during it brings another.
const inputs = digestOf(INPUTS);

/** A file that exists if these inputs have been built into what dist/ now holds. */
const record = (): string => join(RECORDS, `${inputs}-${digestOf(['dist'])}`);

if (!existsSync(record())) {
  const status = runCommand('rollup', ['--config']);
  if (status !== 0) process.exit(status);
  mkdirSync(RECORDS, { recursive: true });
  writeFileSync(record(), '');
}
