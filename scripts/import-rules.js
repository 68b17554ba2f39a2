/** Which folders of the library may import which, as zones of ESLint's `no-restricted-paths`. */
import { readdirSync } from 'node:fs';
import { join, relative, sep } from 'node:path';

const ROOT = join(import.meta.dirname, '..');

/** Every folder, lowest first. A file may import only from its own folder and from those before it. */
const LAYERS = [
  'src/core',
  'src/codegen',
  'src/types',
  'src/types/wide',
  'src/backend',
  'src/backend/webgpu',
  'src/backend/host/ir',
  'src/backend/host/simd',
  'src/backend/host/wasm',
  'src/backend/host/wgsl/core',
  'src/backend/host/wgsl/builtins',
  'src/backend/host/wgsl',
  'src/backend/host/run',
  'src/backend/host',
  'src/backend/host/worker',
  'src/runtime',
  'src/ranges',
  'src/functors/typing',
  'src/functors',
  'src/functors/wide',
  'src/functors/library',
  'src/call',
  'src/api',
  'src/tuning',
  'iterators',
  'primitives/tuning',
  'primitives/workgroup',
  'primitives/kernels',
  'primitives/dispatch/bins',
  'primitives/dispatch',
  'primitives/arguments',

  'primitives/algorithms',
  'primitives/streaming',
  'primitives',
  'fft/math',
  'fft/views',
  'fft/kernels',
  'fft/tuning',
  'fft/solvers',
  'fft/planning',
  'fft/plans',
  'fft/scipy',
  'fft/signal',
  'fft/large',
  'fft/sparse',
  'fft',
  'typegpu',
];

export const LIBRARY = [...new Set(LAYERS.map((folder) => folder.split('/')[0]))];

const OUTSIDE = ['*.ts', '{bench,demo,examples,scripts,test}/**'];

/** The modules that know about pages, and the only files above `src` that may import them. */
const PAGING = 'src/{call/{pieces,reach,route,fit-launch},runtime/limits}.ts';
const UNAWARE_OF_PAGING = [
  '{iterators,typegpu}/*.ts',
  'primitives/!(dispatch)/**/*.ts',
  'fft/!(solvers)/*.ts',
  'fft/solvers/!(paged).ts',
];

function checkEveryFolderIsListed() {
  for (const top of LIBRARY) {
    for (const entry of readdirSync(join(ROOT, top), { recursive: true, withFileTypes: true })) {
      const folder = relative(ROOT, entry.parentPath).replaceAll(sep, '/');
      if (entry.name.endsWith('.ts') && !LAYERS.includes(folder))
        throw new Error(`${folder} has no place in the import order; add it to scripts/import-rules.js.`);
    }
  }
}

export function importZones() {
  checkEveryFolderIsListed();
  const order = LAYERS.map((folder, rank) => ({
    target: `${folder}/*.ts`,
    from: [...LAYERS.slice(rank + 1).map((later) => `${later}/*.ts`), ...OUTSIDE],
    message: `${folder} may import only from the folders before it in scripts/import-rules.js.`,
  }));
  const paging = {
    target: UNAWARE_OF_PAGING,
    from: PAGING,
    message: 'Paging belongs in primitives/dispatch and fft/solvers/paged.ts.',
  };
  return [...order, paging];
}
