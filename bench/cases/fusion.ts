import {
  type Context,
  f32,
  type F32,
  map,
  reduce,
  type Scalar,
  square,
  transform,
  type Vector,
} from 'impulse-gpu';
import { type Case, checked, type Entry } from '../case.js';
import { closeTo } from '../checks.js';
import { alone } from '../ours.js';
import { randomFloats } from '../random.js';

function norm(
  gpu: Context,
  name: string,
  data: Float32Array,
  sumOfSquares: (x: Vector<F32>, spare: Vector<F32>) => Scalar<F32>,
): Entry {
  const contender = alone(gpu, name, (own) => {
    const [x, spare] = [own.vector(f32, data), own.vector(f32, data.length)];
    let sum: Scalar<F32>;
    return { run: () => void (sum = sumOfSquares(x, spare)), read: async () => [Math.sqrt(await sum)] };
  });
  return checked(
    contender,
    closeTo(Float64Array.of(Math.sqrt(data.reduce((sum, v) => sum + v * v, 0))), 1e-5),
  );
}

export const cases: Case[] = [
  {
    name: 'fused norm 2^22 f32',
    target: { speedupAtLeast: 2 },
    lineup(gpu) {
      const data = randomFloats(2 ** 22);
      const unfused = norm(gpu, 'transform, then reduce', data, (x, squares) => {
        transform(x, squares, square);
        return reduce(squares);
      });
      return {
        subject: norm(gpu, 'reduce of a map', data, (x) => reduce(map(x, square))),
        rivals: [unfused],
      };
    },
  },
];
