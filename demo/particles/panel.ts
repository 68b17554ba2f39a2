import { type Context, field, isSorted, type ProfileReport } from 'impulse-gpu';
import { isPressed, type Panel, setPressed } from '../panel.js';
import { createKnot } from './knot.js';
import { createRenderer } from './renderer.js';

const STATUS_EVERY_MS = 1000;
/** After a pause or a slow frame, the knot carries on from where it was. */
const LONGEST_STEP_MS = 100;

function showProfile(panel: Panel, report: ProfileReport): void {
  const link = panel.find('.profile a', HTMLAnchorElement);
  URL.revokeObjectURL(link.href);
  link.href = URL.createObjectURL(new Blob([report.toTrace()], { type: 'application/json' }));
  panel.find('.profile pre', HTMLElement).textContent = String(report);
  panel.find('.profile', HTMLElement).hidden = false;
}

export async function startParticles(panel: Panel, gpu: Context, shouldRest: () => boolean): Promise<never> {
  const { device } = gpu;
  const count = gpu.adapter.software ? 2 ** 13 : 2 ** 17;
  const canvas = panel.find('canvas', HTMLCanvasElement);
  const [sort, pause] = [panel.button('sort'), panel.button('pause')];
  // While paused, one more frame shows the effect of a click.
  const view = { isStale: true, isOnScreen: true };
  for (const button of [sort, pause]) {
    button.onclick = () => {
      setPressed(button, !isPressed(button));
      view.isStale = true;
    };
  }
  setPressed(pause, matchMedia('(prefers-reduced-motion)').matches);
  new IntersectionObserver((entries) => {
    view.isOnScreen = entries[entries.length - 1].isIntersecting;
  }).observe(canvas);

  const knot = await createKnot(gpu, count);
  const render = await createRenderer(device, canvas, knot.particles.buffer, count);

  async function report(rate: string): Promise<void> {
    const order = (await isSorted(field(knot.particles, 'z'))) ? 'back to front' : 'out of order';
    panel.showStatus(`${count.toLocaleString('en')} particles · ${order} · ${rate}`);
  }

  let [seconds, previous] = [0, performance.now()];
  panel.button('profile').onclick = () => {
    panel.attempt(async () => {
      // Outside the page's encoder, the step can be timed on a device with no timestamp queries too.
      const report = await gpu.profile(() => {
        knot.step(seconds, isPressed(sort));
      });
      showProfile(panel, report);
    });
  };
  let [frames, countedSince] = [0, previous];
  for (;;) {
    const now = await new Promise(requestAnimationFrame);
    const isMoving = view.isOnScreen && !isPressed(pause) && !shouldRest();
    if (isMoving) seconds += Math.min(now - previous, LONGEST_STEP_MS) / 1000;
    else [frames, countedSince] = [0, now];
    previous = now;
    if (!isMoving && !view.isStale) continue;
    view.isStale = false;

    const encoder = device.createCommandEncoder();
    gpu.encode(encoder, () => {
      knot.step(seconds, isPressed(sort));
    });
    render(encoder);
    device.queue.submit([encoder.finish()]);
    frames++;

    // A browser paces frames for a GPU, but would let them pile up on a software adapter.
    if (gpu.adapter.software) await device.queue.onSubmittedWorkDone();
    if (!isMoving) {
      await report('paused');
    } else if (now - countedSince > STATUS_EVERY_MS) {
      await report(`${((1000 * frames) / (now - countedSince)).toFixed(0)} frames a second`);
      [frames, countedSince] = [0, now];
    }
  }
}
