import { rmSync } from 'node:fs';
import typescript from '@rollup/plugin-typescript';
import { dts } from 'rollup-plugin-dts';

const entryPoints = { index: 'index.ts', 'fft/index': 'fft/index.ts' };

// Left for the consumer's runtime or bundler to resolve, through `imports` in package.json.
const external = ['#dawn'];
const dawnStub = 'src/backend/webgpu/no-dawn.ts';

const ambientTypes = ['/// <reference types="@webgpu/types" />', '/// <reference lib="esnext.disposable" />'];

const emptyDist = { name: 'empty-dist', buildStart: () => rmSync('dist', { recursive: true, force: true }) };

export default [
  {
    input: [...Object.values(entryPoints), dawnStub],
    external,
    output: { dir: 'dist', preserveModules: true, preserveModulesRoot: '.' },
    plugins: [emptyDist, typescript({ noEmitOnError: true, outDir: 'dist' })],
  },
  {
    input: entryPoints,
    external,
    output: { dir: 'dist', chunkFileNames: 'shared.d.ts', banner: ambientTypes.join('\n') },
    plugins: [dts()],
  },
];
