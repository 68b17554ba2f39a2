import { type Context, createContext } from 'impulse-gpu';
import { isBenchmarking, startBenchmark } from './benchmark/panel.js';
import { startFilter } from './filter/panel.js';
import { find, Panel } from './panel.js';
import { startParticles } from './particles/panel.js';
import { startSpectrogram } from './spectrogram/panel.js';

function describe({ backend, adapter }: Context): string {
  if (backend === 'host') return 'No WebGPU here, so the kernels run on the CPU';
  return `WebGPU · ${adapter.description}${adapter.software ? ' (software)' : ''}`;
}

function start(id: string, run: (panel: Panel) => unknown): void {
  const panel = new Panel(id);
  panel.attempt(() => run(panel));
}

const gpu = await createContext();
const badge = find(document, '#adapter', HTMLElement);
badge.textContent = describe(gpu);

start('spectrogram', (panel) => {
  startSpectrogram(panel, gpu);
});
start('benchmark', startBenchmark);
if (gpu.backend === 'webgpu') {
  start('filter', (panel) => startFilter(panel, gpu));
  start('particles', (panel) => startParticles(panel, gpu, isBenchmarking));
  void gpu.device.lost.then(() => (badge.textContent = 'The GPU was lost; reload the page'));
} else {
  new Panel('filter').showUnavailable('Textures need WebGPU, which this browser does not offer.');
  new Panel('particles').showUnavailable('The render loop needs WebGPU, which this browser does not offer.');
}
