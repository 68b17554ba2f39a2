import { PNG } from 'pngjs';
import { GLYPH_HEIGHT, GLYPH_WIDTH, hasInk } from './font.js';

/** 0xRRGGBB. */
export type Colour = number;

const TEXT_SCALE = 2;
const ALIGNMENT = { left: 0, centre: 0.5, right: 1 };

/** An opaque image to draw on. Whatever falls outside it is dropped. */
export class Canvas {
  readonly #image: PNG;

  constructor(width: number, height: number, background: Colour) {
    this.#image = new PNG({ width, height });
    this.rectangle(0, 0, width, height, background);
  }

  pixel(x: number, y: number, colour: Colour): void {
    const { width, height, data } = this.#image;
    if (x >= 0 && x < width && y >= 0 && y < height)
      data.writeUInt32BE(colour * 256 + 255, 4 * (y * width + x));
  }

  rectangle(left: number, top: number, width: number, height: number, colour: Colour): void {
    for (let y = top; y < top + height; y++) {
      for (let x = left; x < left + width; x++) this.pixel(x, y, colour);
    }
  }

  ring(x: number, y: number, radius: number, colour: Colour): void {
    for (let dy = -radius; dy <= radius; dy++) {
      for (let dx = -radius; dx <= radius; dx++) {
        if (Math.abs(Math.hypot(dx, dy) - radius) < 0.75) this.pixel(x + dx, y + dy, colour);
      }
    }
  }

  /** Draws one line, centred vertically on `y`. */
  text(text: string, x: number, y: number, align: keyof typeof ALIGNMENT, colour: Colour): void {
    const advance = (GLYPH_WIDTH + 1) * TEXT_SCALE;
    const left = Math.round(x - ALIGNMENT[align] * (text.length * advance - TEXT_SCALE));
    const top = Math.round(y - (GLYPH_HEIGHT * TEXT_SCALE) / 2);
    for (let i = 0; i < text.length; i++) {
      for (let dy = 0; dy < GLYPH_HEIGHT * TEXT_SCALE; dy++) {
        for (let dx = 0; dx < GLYPH_WIDTH * TEXT_SCALE; dx++) {
          const inked = hasInk(text[i], Math.floor(dx / TEXT_SCALE), Math.floor(dy / TEXT_SCALE));
          if (inked) this.pixel(left + i * advance + dx, top + dy, colour);
        }
      }
    }
  }

  toPng(): Uint8Array {
    return PNG.sync.write(this.#image, { colorType: 2 });
  }
}
