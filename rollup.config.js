import { rmSync } from 'node:fs';
import { nodeResolve } from '@rollup/plugin-node-resolve';
import typescript from '@rollup/plugin-typescript';
import { dts } from 'rollup-plugin-dts';
import { tsImport } from 'tsx/esm/api';
import { transformWithEsbuild } from 'vite';

const { compact } = await tsImport('./scripts/build/compact.ts', import.meta.url);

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

const emptyDist = { name: 'empty-dist', buildStart: () => rmSync('dist', { recursive: true, force: true }) };

// The host's compiler ships as one module that shares nothing. A bundler would otherwise split what it shares with an
// application into a chunk of its own, which the application would always have to fetch.
const HOST = 'src/backend/host';
const dropHostParts = {
  name: 'drop-host-parts',
  writeBundle() {
    for (const part of ['compile.js', 'ir', 'run', 'wasm', 'wgsl'])
      rmSync(`dist/${HOST}/${part}`, { recursive: true });
  },
};

// A worker's whole program ships as a string, in place of script.ts. Bundlers then drop it unless it is used.
const WORKER = `${HOST}/worker`;
const weslNotice = '/*! Includes wesl (https://github.com/webgpu-tools/wesl-js), under the MIT licence. */';
const asScriptModule = {
  name: 'as-script-module',
  async renderChunk(code) {
    const script = (await transformWithEsbuild(code, 'main.js', { minify: true })).code;
    return `${weslNotice}\nexport const SCRIPT = ${JSON.stringify(script)};\n`;
  },
  writeBundle: () => rmSync(`dist/${WORKER}/main.js`),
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
    output: { dir: 'dist', preserveModules: true, preserveModulesRoot: '.' },
    plugins: [typescript({ noEmitOnError: true, noCheck: true, outDir: 'dist' }), compact('dist')],
  },
  {
    input: `dist/${HOST}/host-backend.js`,
    external,
    output: { file: `dist/${HOST}/host-backend.js` },
    plugins: [dropHostParts],
  },
  {
    input: `dist/${WORKER}/main.js`,
    output: { file: `dist/${WORKER}/script.js` },
    plugins: [nodeResolve(), asScriptModule],
  },
];
