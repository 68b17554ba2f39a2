// Bundles small applications over the built package, in Vite and in Rollup. Fails if one loads more than its
// target, or if a bundler warns or meets a Node module. --modules lists what each loads.

import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { nodeResolve } from '@rollup/plugin-node-resolve';
import { type OutputChunk, type Plugin, rollup, type RollupLog, type RollupOutput } from 'rollup';
import { build, transformWithEsbuild } from 'vite';

const ROOT = fileURLToPath(new URL('..', import.meta.url));
const ENTRY = `${ROOT}application.js`;

const REDUCE = `
  import { createContext, f32, reduce } from 'impulse-gpu';
  const gpu = await createContext();
  const x = gpu.vector(f32, [1, 2, 3, 4]);
  console.log(await reduce(x));`;

const FFT = `${REDUCE}
  import { fft, fftPlan } from 'impulse-gpu/fft';
  console.log(fft(x), fftPlan(gpu, { kind: 'r2c', shape: [4] }));`;

/** Targets are in gzipped bytes. */
const APPLICATIONS = [
  { name: 'createContext and reduce', code: REDUCE, target: 38_000 },
  { name: 'the same with the FFT', code: FFT, target: 79_000 },
];

const problems: string[] = [];

function onwarn({ message }: RollupLog): void {
  problems.push(message);
}

function application(code: string): Plugin {
  return {
    name: 'application',
    resolveId: (id) => (id === ENTRY ? id : undefined),
    load: (id) => (id === ENTRY ? code : undefined),
  };
}

const minify: Plugin = {
  name: 'minify',
  renderChunk: async (code, { fileName }) =>
    (await transformWithEsbuild(code, fileName, { minify: true, format: 'esm' })).code,
};

const BUNDLERS: Record<string, (code: string) => Promise<RollupOutput>> = {
  Vite: (code) =>
    build({
      root: ROOT,
      configFile: false,
      logLevel: 'warn',
      plugins: [application(code)],
      build: { write: false, rollupOptions: { input: ENTRY, onwarn } },
    }) as Promise<RollupOutput>,
  async Rollup(code) {
    const plugins = [application(code), nodeResolve({ browser: true }), minify];
    return (await rollup({ input: ENTRY, plugins, onwarn, preserveEntrySignatures: false })).generate({});
  },
};

/** The entry and its static imports. The others, such as the host's compiler, are fetched only if they are needed. */
function loadedChunks(chunks: OutputChunk[]): OutputChunk[] {
  const loaded = new Set(chunks.filter(({ isEntry }) => isEntry));
  for (const { imports } of loaded) {
    for (const chunk of chunks) if (imports.includes(chunk.fileName)) loaded.add(chunk);
  }
  return [...loaded];
}

function listModules(chunks: OutputChunk[]): void {
  const modules = chunks.flatMap((chunk) => Object.entries(chunk.modules));
  for (const [id, { renderedLength }] of modules.sort((a, b) => b[1].renderedLength - a[1].renderedLength)) {
    console.log(`${String(renderedLength).padStart(8)} bytes of source  ${id.replace(ROOT, '')}`);
  }
}

const kilobytes = (bytes: number): string => `${(bytes / 1000).toFixed(1)} kB`;

for (const { name, code, target } of APPLICATIONS) {
  for (const [bundler, bundle] of Object.entries(BUNDLERS)) {
    const chunks = (await bundle(code)).output.filter((file) => file.type === 'chunk');
    const loaded = loadedChunks(chunks);
    const bytes = loaded.reduce((sum, chunk) => sum + gzipSync(chunk.code, { level: 9 }).length, 0);
    console.log(`${bundler}, ${name}: ${kilobytes(bytes)} gzipped, of ${kilobytes(target)}`);
    if (process.argv.includes('--modules') && bundler === 'Rollup') listModules(loaded);

    if (bytes > target) problems.push(`${bundler}, ${name}: ${bytes - target} bytes over the target`);
    const ids = chunks.flatMap((chunk) => [...chunk.moduleIds, ...chunk.imports, ...chunk.dynamicImports]);
    for (const id of ids.filter((each) => /^node:|browser-external|node_modules\/webgpu\//.test(each))) {
      problems.push(`${bundler}, ${name}: ${id} is for Node`);
    }
  }
}

for (const problem of problems) console.error(problem);
process.exitCode = problems.length > 0 ? 1 : 0;
