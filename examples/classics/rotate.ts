import { type F32, f32, functor, type Mutable, transform, vec2, zip } from 'impulse-gpu';

/** Turns points anticlockwise about the origin. Each coordinate has its own vector, and a zip makes points of them. */
export function rotate(xs: Mutable<F32>, ys: Mutable<F32>, radians: number): void {
  const [cos, sin] = [f32(Math.cos(radians)), f32(Math.sin(radians))];
  const turn = functor(
    { x: f32, y: f32 },
    vec2(f32),
  )`vec2f(${cos} * x - ${sin} * y, ${sin} * x + ${cos} * y)`;
  const points = zip(xs, ys);
  transform(points, points, turn);
}
