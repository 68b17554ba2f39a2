import { readFileSync, rmSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { nodeResolve } from '@rollup/plugin-node-resolve';
import { dts } from 'rollup-plugin-dts';
import { transformWithEsbuild } from 'vite';

const entryPoints = { index: 'index.ts', 'fft/index': 'fft/index.ts', 'typegpu/index': 'typegpu/index.ts' };

// Left for the consumer's runtime or bundler to resolve: the first through `imports` in package.json.
const external = ['#dawn', 'wesl/core', 'typegpu'];
const dawnStub = 'src/backend/webgpu/no-dawn.ts';

// WebGPU's types come from the DOM library in TypeScript 6, where @webgpu/types would clash with them, and
// from @webgpu/types before it. `imports` in package.json makes the choice.
const ambientTypes = ['/// <reference lib="esnext.disposable" />', "import '#webgpu-types';"];
const domTypes = {
  name: 'dom-types',
  generateBundle() {
    this.emitFile({ type: 'asset', fileName: 'dom-types.d.ts', source: '/// <reference lib="dom" />\n' });
  },
};

// A page may decode a script in any encoding. esbuild leaves comments, regular expressions and tagged templates as they are.
const toAscii = (code) =>
  code.replace(/[\u0080-\uffff]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);

// Types are checked by `tsc` and by the build of the declarations, so here they are only removed.
const stripTypes = {
  name: 'strip-types',
  resolveId: (id, importer) =>
    id.startsWith('.') ? resolve(dirname(importer), id.replace(/\.js$/, '.ts')) : undefined,
  async transform(source, id) {
    const { code, map } = await transformWithEsbuild(source, id, { target: 'es2022', charset: 'ascii' });
    return { code: toAscii(code), map };
  },
};

const emptyDist = { name: 'empty-dist', buildStart: () => rmSync('dist', { recursive: true, force: true }) };

// The host's compiler ships as one module that shares nothing. A bundler would otherwise split what it shares with an
// application into a chunk of its own, which the application would always have to fetch.
const HOST = 'src/backend/host';
const joinHostParts = {
  name: 'join-host-parts',
  load: (id) => ({ code: readFileSync(id, 'utf8'), map: readFileSync(`${id}.map`, 'utf8') }),
  writeBundle() {
    for (const part of ['compile.js', 'compile.js.map', 'ir', 'run', 'simd', 'wasm', 'wgsl'])
      rmSync(`dist/${HOST}/${part}`, { recursive: true });
  },
};

// A worker's whole program ships as a string, in place of script.ts. Bundlers then drop it unless it is used.
const WORKER = `${HOST}/worker`;
const weslNotice = '/*! Includes wesl (https://github.com/webgpu-tools/wesl-js), under the MIT licence. */';
const minify = async (code) =>
  (await transformWithEsbuild(code, 'main.js', { minify: true, charset: 'ascii' })).code;
const asScriptModule = {
  name: 'as-script-module',
  async renderChunk(code) {
    return `${weslNotice}\nexport const SCRIPT = ${JSON.stringify(await minify(code))};\n`;
  },
  writeBundle() {
    for (const file of ['main.js', 'main.js.map', 'script.js.map']) rmSync(`dist/${WORKER}/${file}`);
  },
};

// For a page with no bundler, which can resolve only relative imports and pays for each request.
const forBrowsers = {
  name: 'for-browsers',
  resolveId: (id) => (id === '#dawn' ? resolve('dist', dawnStub.replace(/\.ts$/, '.js')) : undefined),
  async renderChunk(code, { moduleIds }) {
    const hasWesl = moduleIds.some((id) => /node_modules[\\/]wesl[\\/]/.test(id));
    return (hasWesl ? `${weslNotice}\n` : '') + toAscii(await minify(code));
  },
};

export default [
  {
    input: entryPoints,
    external,
    output: { dir: 'dist', chunkFileNames: 'shared.d.ts', banner: ambientTypes.join('\n') },
    plugins: [emptyDist, dts(), domTypes],
  },
  {
    input: [...Object.values(entryPoints), dawnStub, `${WORKER}/main.ts`],
    external,
    output: { dir: 'dist', preserveModules: true, preserveModulesRoot: '.', sourcemap: true },
    plugins: [stripTypes],
  },
  {
    input: `dist/${HOST}/host-backend.js`,
    external,
    output: { file: `dist/${HOST}/host-backend.js`, sourcemap: true },
    plugins: [joinHostParts],
  },
  {
    input: `dist/${WORKER}/main.js`,
    output: { file: `dist/${WORKER}/script.js` },
    plugins: [nodeResolve(), asScriptModule],
  },
  {
    input: { index: 'dist/index.js', fft: 'dist/fft/index.js' },
    output: { dir: 'dist/browser', chunkFileNames: 'chunks/[hash].js' },
    plugins: [forBrowsers, nodeResolve({ browser: true })],
  },
];
