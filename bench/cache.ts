import { createHash, type BinaryLike } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const FOLDER = fileURLToPath(new URL('node_modules/.cache/impulse-gpu', import.meta.url));

/** Where to keep a file that depends on `inputs` alone. */
export function cachePath(inputs: BinaryLike[]): string {
  mkdirSync(FOLDER, { recursive: true });
  const hash = inputs.reduce((sum, input) => sum.update(input), createHash('sha1'));
  return join(FOLDER, hash.digest('hex'));
}

/** The path of the file that `write` makes from `inputs`. An interrupted `write` leaves nothing under it. */
export function cachedFile(inputs: BinaryLike[], write: (path: string) => void): string {
  const path = cachePath(inputs);
  if (!existsSync(path)) {
    const draft = `${path}.${process.pid}`;
    write(draft);
    renameSync(draft, path);
  }
  return path;
}

export function cachedFloats(inputs: BinaryLike[], compute: () => Float64Array): Float64Array {
  const bytes = readFileSync(cachedFile(inputs, (path) => writeFileSync(path, compute())));
  return new Float64Array(new Uint8Array(bytes).buffer);
}
