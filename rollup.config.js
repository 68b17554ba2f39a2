import { rmSync } from 'node:fs';
import typescript from '@rollup/plugin-typescript';
import { dts } from 'rollup-plugin-dts';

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

export default [
  {
    input: [...Object.values(entryPoints), dawnStub],
    external,
    output: { dir: 'dist', preserveModules: true, preserveModulesRoot: '.' },
    plugins: [emptyDist, typescript({ noEmitOnError: true, noCheck: true, outDir: 'dist' })],
  },
  {
    input: entryPoints,
    external,
    output: { dir: 'dist', chunkFileNames: 'shared.d.ts', banner: ambientTypes.join('\n') },
    plugins: [dts(), domTypes],
  },
];
