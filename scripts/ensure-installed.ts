// Installs the nested package in the given folder, unless its install is newer than its lock file.
// Heavy dependencies live in such packages so that the root's `npm ci` stays light.

import { statSync } from 'node:fs';
import { join } from 'node:path';
import { runCommand } from './run-command.js';

const folder = process.argv[2];

function modifiedAt(path: string): number {
  return statSync(join(folder, path), { throwIfNoEntry: false })?.mtimeMs ?? 0;
}

if (modifiedAt('node_modules/.package-lock.json') <= modifiedAt('package-lock.json')) {
  process.exitCode = runCommand('npm', ['ci'], { cwd: folder });
}
