import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as core from '../../index.js';
import * as fft from '../../fft/index.js';

const FOLDERS = ['src', 'iterators', 'primitives', 'fft'];
const EXAMPLE = /@example\n(.*?)\*\//gs;

/** The TSDoc examples that claim a value, as one page. They may use every export, and a context called `gpu`. */
export function sourceExamples(root: string): string {
  const examples = FOLDERS.flatMap((folder) =>
    readdirSync(join(root, folder), { recursive: true, encoding: 'utf8' })
      .filter((name) => name.endsWith('.ts'))
      .flatMap((name) => [...readFileSync(join(root, folder, name), 'utf8').matchAll(EXAMPLE)])
      .map(([, text]) => text.replace(/^ *\* ?/gm, ''))
      .filter((text) => text.includes('// =>')),
  );
  if (examples.length === 0) throw new Error('no TSDoc example claims a value');
  return [
    '```ts',
    `import { ${Object.keys(core).join(', ')} } from 'impulse-gpu';`,
    `import { ${Object.keys(fft).join(', ')} } from 'impulse-gpu/fft';`,
    "const gpu = await createContext({ backend: 'host' });",
    ...examples.map((text) => `{\n${text}}`),
    '```',
  ].join('\n');
}
