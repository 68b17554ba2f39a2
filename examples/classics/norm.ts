import { type F32, type Readable, square, transformReduce } from 'impulse-gpu';

/** The Euclidean norm. Squaring is fused into the sum, so the squares never reach memory. */
export async function norm(x: Readable<F32>): Promise<number> {
  return Math.sqrt(await transformReduce(x, square));
}
