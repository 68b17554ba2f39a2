import { type Panel, withText } from '../panel.js';
import type { Message, Report } from './worker.js';

let worker: Worker | undefined;

export const isBenchmarking = (): boolean => worker !== undefined;

function rowsOf({ figures, elements }: Report): HTMLElement[] {
  return figures.map(({ name, milliseconds }) => {
    const rate = elements / milliseconds / 1000;
    const numbers = [milliseconds, rate].map((value) =>
      value.toLocaleString('en', { maximumSignificantDigits: 3 }),
    );
    const row = document.createElement('tr');
    row.append(...[name, ...numbers].map((text) => withText('td', text)));
    return row;
  });
}

export function startBenchmark(panel: Panel): void {
  const [run, copy] = [panel.button('run'), panel.button('copy')];
  const json = panel.find('textarea', HTMLTextAreaElement);

  function finish(status: string, error = ''): void {
    worker?.terminate();
    worker = undefined;
    run.disabled = false;
    copy.disabled = error !== '';
    panel.showStatus(status);
    panel.showError(error);
  }

  function receive({ data }: MessageEvent<Message>): void {
    if ('error' in data) {
      finish('', data.error);
      return;
    }
    const { report, running } = data;
    panel.find('.beside', HTMLElement).hidden = false;
    panel.find('tbody', HTMLElement).replaceChildren(...rowsOf(report));
    json.value = JSON.stringify(report, undefined, 2);
    if (running) panel.showStatus(`Running ${running}…`);
    else finish(`${report.elements.toLocaleString('en')} elements · ${report.adapter.description}`);
  }

  run.onclick = () => {
    run.disabled = copy.disabled = true;
    panel.showError('');
    panel.showStatus('Starting…');
    worker = new Worker(new URL('./worker.ts', import.meta.url), { type: 'module' });
    worker.onmessage = receive;
    worker.onerror = () => {
      finish('', 'The worker could not be started.');
    };
  };
  copy.onclick = () => {
    panel.attempt(async () => {
      // If the browser refuses, the text is at least selected.
      json.select();
      await navigator.clipboard.writeText(json.value);
      panel.showStatus('Copied.');
    });
  };
}
