import type { Context } from 'impulse-gpu';
import { FORMAT, webGpuCanvas } from '../canvas.js';
import type { Panel } from '../panel.js';
import { createBandPass, SIZE } from './band-pass.js';
import { drawScene } from './scene.js';

/** The sliders are logarithmic, from half a cycle to past the spectrum's corners. */
const cyclesAt = (slider: HTMLInputElement): number => 0.5 * (2 * SIZE) ** slider.valueAsNumber;

/** Draws the largest square from the middle of a file's picture. */
async function drawFile(pen: CanvasRenderingContext2D, file: File): Promise<void> {
  const image = await createImageBitmap(file).catch((cause: unknown) => {
    throw new Error(`${file.name} is not an image that this browser can decode; try PNG or JPEG.`, { cause });
  });
  const side = Math.min(image.width, image.height);
  pen.fillRect(0, 0, SIZE, SIZE);
  pen.drawImage(image, (image.width - side) / 2, (image.height - side) / 2, side, side, 0, 0, SIZE, SIZE);
  image.close();
}

export async function startFilter(panel: Panel, gpu: Context): Promise<void> {
  const { device } = gpu;
  const size = [SIZE, SIZE];
  const { TEXTURE_BINDING, STORAGE_BINDING, COPY_SRC, COPY_DST } = GPUTextureUsage;
  const usage = TEXTURE_BINDING | STORAGE_BINDING | COPY_SRC | COPY_DST;
  const [source, spectrum, result] = [0, 1, 2].map(() =>
    device.createTexture({ size, format: FORMAT, usage }),
  );
  const canvasOf = (name: string): HTMLCanvasElement =>
    Object.assign(panel.find(`.${name} canvas`, HTMLCanvasElement), { width: SIZE, height: SIZE });
  const views = Object.entries({ spectrum, result }).map(([name, texture]) => ({
    texture,
    canvas: webGpuCanvas(canvasOf(name), device),
  }));
  const pen = canvasOf('source').getContext('2d', { willReadFrequently: true }) as CanvasRenderingContext2D;
  const [low, high] = ['low', 'high'].map((name) => panel.find(`[name=${name}]`, HTMLInputElement));
  drawScene(pen, SIZE);

  const bandPass = createBandPass(gpu, { source, spectrum, result });
  await gpu.warmUp(() => {
    bandPass.analyse();
    bandPass.filter(1, 1);
  });

  let name = 'A made-up picture';
  let isAnalysed = false;
  const redraw = panel.coalesced(async () => {
    const [from, to] = [cyclesAt(low), cyclesAt(high)];
    const status = `${name} · ${from.toFixed(0)} to ${to.toFixed(0)} cycles across`;
    const encoder = device.createCommandEncoder();
    if (!isAnalysed) {
      const { data } = pen.getImageData(0, 0, SIZE, SIZE);
      device.queue.writeTexture({ texture: source }, data, { bytesPerRow: 4 * SIZE }, size);
    }
    gpu.encode(encoder, () => {
      if (!isAnalysed) bandPass.analyse();
      bandPass.filter(from, to);
    });
    isAnalysed = true;
    for (const { texture, canvas } of views) {
      encoder.copyTextureToTexture({ texture }, { texture: canvas.getCurrentTexture() }, size);
    }
    device.queue.submit([encoder.finish()]);
    await device.queue.onSubmittedWorkDone();
    panel.showStatus(status);
  });

  low.oninput = high.oninput = ({ target }) => {
    // Each end of the band pushes the other.
    if (low.valueAsNumber > high.valueAsNumber) low.value = high.value = (target as HTMLInputElement).value;
    redraw();
  };
  panel.onFile(async (file) => {
    await drawFile(pen, file);
    [name, isAnalysed] = [file.name, false];
    redraw();
  });
  redraw();
}
