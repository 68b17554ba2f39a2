import { cpSync, mkdtempSync, readdirSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { TestProject } from 'vitest/node';
import { ROOT, run } from './run.js';

declare module 'vitest' {
  interface ProvidedContext {
    consumer: string;
  }
}

/** Every stack runs from a fresh project outside the repository that has installed the packed tarball. */
export default function installConsumer(project: TestProject): () => void {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'impulse-consumer-')));
  cpSync(join(ROOT, 'test/stacks/consumer'), folder, { recursive: true });
  writeFileSync(join(folder, 'package.json'), JSON.stringify({ private: true, type: 'module' }));

  run('npm', ['pack', '--pack-destination', folder], ROOT);
  const tarballs = readdirSync(folder).filter((name) => name.endsWith('.tgz'));
  run('npm', ['install', '--prefer-offline', ...tarballs.map((name) => `./${name}`)], folder);
  run(join(ROOT, 'node_modules/.bin/tsc'), ['--noCheck'], folder);

  project.provide('consumer', folder);
  return () => {
    rmSync(folder, { recursive: true });
  };
}
