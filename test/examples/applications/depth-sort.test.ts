import { u8, u32 } from 'impulse-gpu';
import { expect, test } from 'vitest';
import { Splat, splatRenderer } from '../../../examples/applications/depth-sort.js';
import { describeKernels, FULL_SIZE } from '../../support/contexts.js';
import { wordSource } from '../../support/data.js';

/** A row of this many pixels is 256 bytes, as a copy needs. */
const SIDE = 64;
const [COPY_SRC, RENDER_ATTACHMENT] = [0x1, 0x10];

/** From the origin along z or -z, with the near plane at 1 and the far one at 11. */
const camera = (facing: number) => [facing, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1.1 * facing, facing, 0, 0, -1.1, 0];
const SEES_NOTHING = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, -1];

// Each centre projects to the middle of a pixel, so that no edge of a square is in doubt.
const word = wordSource(5);
const splats = Array.from({ length: 3000 }, (_, k) => {
  const z = (((k * 1237) % 3000) + 0.5) / 125 - 12;
  const across = () => ((word() % (SIDE + 8)) - 3.5 - SIDE / 2) * (2 / SIDE) * z;
  return { centre: [across(), across(), z], colour: [...[0, 1, 2].map(() => (word() % 128) / 255), 0.5] };
});

function paint(matrix: number[]): Float64Array {
  const image = new Float64Array(4 * SIDE * SIDE);
  const visible = splats
    .map(({ centre, colour }) => {
      const [x, y, z, w] = [0, 1, 2, 3].map((row) =>
        [...centre, 1].reduce((sum, v, column) => sum + v * matrix[4 * column + row], 0),
      );
      return { x, y, z, w, colour };
    })
    .filter(({ x, y, z, w }) => Math.abs(x) <= w && Math.abs(y) <= w && z >= 0 && z <= w);
  for (const { x, y, w, colour } of visible.sort((a, b) => b.w - a.w)) {
    const [left, top] = [x, -y].map((v) => Math.floor(((v / w + 1) * SIDE) / 2) - 2);
    for (let row = Math.max(top, 0); row < Math.min(top + 5, SIDE); row++)
      for (let column = Math.max(left, 0); column < Math.min(left + 5, SIDE); column++)
        colour.forEach((channel, c) => {
          const at = 4 * (row * SIDE + column) + c;
          image[at] = 255 * channel + image[at] * (1 - colour[3]);
        });
  }
  return image;
}

describeKernels(
  'the depth sort',
  (gpu) => {
    test("draws what a painter would, for several cameras in the application's encoder", async () => {
      const { device } = gpu;
      const format = 'rgba8unorm';
      const draw = splatRenderer(gpu, gpu.vector(Splat, splats), { format, radius: 5 / SIDE });
      const target = device.createTexture({
        size: [SIDE, SIDE],
        format,
        usage: COPY_SRC | RENDER_ATTACHMENT,
      });

      const encoder = device.createCommandEncoder();
      const frames = [camera(1), SEES_NOTHING, camera(-1)].map((matrix) => {
        const pixels = gpu.vector(u32, SIDE * SIDE);
        draw(encoder, target, matrix);
        encoder.copyTextureToBuffer({ texture: target }, { buffer: pixels.buffer, bytesPerRow: 4 * SIDE }, [
          SIDE,
          SIDE,
        ]);
        return { matrix, pixels };
      });
      device.queue.submit([encoder.finish()]);

      for (const { matrix, pixels } of frames) {
        const [actual, expected] = [await pixels.as(u8).read(), paint(matrix)];
        expect(expected.some((channel) => channel > 0)).toBe(matrix !== SEES_NOTHING);
        // Each blend rounds to 8 bits, and halves the error of those before it.
        expect(Math.max(...expected.map((channel, k) => Math.abs(channel - actual[k])))).toBeLessThan(3);
      }
    });
  },
  FULL_SIZE.filter(([name]) => name !== 'host'),
);
