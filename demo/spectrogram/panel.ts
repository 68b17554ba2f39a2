import { complex, type Context, f32 } from 'impulse-gpu';
import { BINS, FRAME_LENGTH } from '../../examples/spectrogram/frames.js';
import { type Recording, warningsAbout } from '../../examples/spectrogram/recording.js';
import { synthesise } from '../../examples/spectrogram/synthesise.js';
import { isPressed, messageOf, type Panel, setPressed, withText } from '../panel.js';
import { decodeAudio, listen } from './audio.js';
import { createEditor } from './editor.js';
import { createPainter, FRAMES, spanFor } from './painter.js';

const TYPING_PAUSE_MS = 300;

function drawAxis(axis: HTMLElement, end: number, unit: string): void {
  const label = (share: number): string => `${Number((share * end).toPrecision(3))} ${unit}`;
  axis.replaceChildren(...[0, 0.25, 0.5, 0.75, 1].map((share) => withText('span', label(share))));
}

export function startSpectrogram(panel: Panel, gpu: Context): void {
  const canvas = Object.assign(panel.find('canvas', HTMLCanvasElement), { width: FRAMES, height: BINS });
  const pen = canvas.getContext('2d', { willReadFrequently: true });
  const loadEditor = createEditor(gpu, panel.find('.load', HTMLElement), 'v', f32);
  const storeEditor = createEditor(gpu, panel.find('.store', HTMLElement), 'z', complex(f32));
  const paint = createPainter(gpu);
  const sample = { name: 'A made-up signal', ...synthesise() };
  let shown = sample;

  const redraw = panel.coalesced(async () => {
    const [load, store] = [await loadEditor(), await storeEditor()];
    if (!load || !store) return;
    const { name, samples, sampleRate } = shown;
    pen?.putImageData(await paint(samples, { load, store }), 0, 0);
    drawAxis(panel.find('.hertz', HTMLElement), sampleRate / 2000, 'kHz');
    drawAxis(panel.find('.seconds', HTMLElement), spanFor(samples.length) / sampleRate, 's');
    panel.showStatus(`${name} · ${FRAMES} transforms of ${FRAME_LENGTH} points`);
  });

  function show(name: string, recording: Recording): void {
    shown = { name, ...recording };
    redraw();
  }

  const microphone = panel.button('microphone');
  let listening: AbortController | undefined;

  function stopListening(): void {
    listening?.abort();
    setPressed(microphone, false);
  }

  async function startListening(): Promise<void> {
    listening = new AbortController();
    setPressed(microphone, true);
    try {
      await listen(show.bind(undefined, 'The microphone'), listening.signal);
    } catch (cause) {
      stopListening();
      throw new Error(`The microphone could not be opened: ${messageOf(cause)}`, { cause });
    }
  }

  microphone.onclick = () => {
    panel.attempt(isPressed(microphone) ? stopListening : startListening);
  };
  panel.button('sample').onclick = () => {
    stopListening();
    panel.showError('');
    show(sample.name, sample);
  };
  panel.onFile(async (file) => {
    const recording = await decodeAudio(file);
    stopListening();
    show([file.name, ...warningsAbout(recording)].join(' · '), recording);
  });

  let typing: number | undefined;
  panel.find('.editors', HTMLElement).oninput = () => {
    panel.showError('');
    clearTimeout(typing);
    typing = window.setTimeout(redraw, TYPING_PAUSE_MS);
  };
  redraw();
}
