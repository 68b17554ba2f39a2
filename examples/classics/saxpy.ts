import { type F32, f32, functor, type Mutable, type Readable, transform, zip } from 'impulse-gpu';

/** `y = a * x + y`, in one pass. `a` is a run-time parameter, so a new value compiles nothing. */
export function saxpy(a: number, x: Readable<F32>, y: Mutable<F32>): void {
  transform(zip(x, y), y, functor({ x: f32, y: f32 }, f32)`${f32(a)} * x + y`);
}
