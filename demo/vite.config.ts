import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vite';

const source = (path: string): string => fileURLToPath(new URL(`../${path}`, import.meta.url));

export default defineConfig({
  base: './',
  worker: { format: 'es' },
  // The demo runs the source, so that it needs no build. An application needs none of these.
  resolve: {
    alias: {
      'impulse-gpu/fft': source('fft/index.ts'),
      'impulse-gpu': source('index.ts'),
      '#dawn': source('src/backend/webgpu/no-dawn.ts'),
    },
  },
});
