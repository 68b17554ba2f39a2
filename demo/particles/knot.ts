import {
  type Context,
  copy,
  type F32,
  f32,
  field,
  functor,
  randomNormal,
  sortByKey,
  tabulate,
  u32,
  type Vec,
  vec4,
  type Vector,
} from 'impulse-gpu';

export interface Knot {
  /** A position as the camera sees it, with `z` towards it, and a hue. */
  particles: Vector<Vec<F32, 4>>;
  /** Queues one frame's work. It plans and allocates nothing. */
  step(seconds: number, sorted: boolean): void;
}

/** Particles that stream along a turning trefoil. */
export async function createKnot(gpu: Context, count: number): Promise<Knot> {
  const particles = gpu.vector(vec4(f32), count);
  const depths = gpu.vector(f32, count);
  const scatter = gpu.vector(f32, 3 * count);
  void copy(randomNormal(f32, 3 * count, { deviation: 0.17 }), scatter);

  const time = f32(0);
  const place = functor({ i: u32 }, vec4(f32))`
    let hue = f32(i) / ${f32(count)};
    let t = 6.2831853 * fract(hue + 0.015 * ${time});
    let spine = vec3f(sin(t) + 2 * sin(2 * t), cos(t) - 2 * cos(2 * t), -1.3 * sin(3 * t));
    let p = spine + vec3f(${scatter}(3 * i), ${scatter}(3 * i + 1), ${scatter}(3 * i + 2));
    let turn = 0.6 * sin(0.4 * ${time});
    return vec4f(p.x * cos(turn) + p.z * sin(turn), p.y + 0.3, p.z * cos(turn) - p.x * sin(turn), hue);`;

  const move = gpu.record(() => {
    tabulate(particles, place);
  });
  const sort = gpu.record(() => {
    void copy(field(particles, 'z'), depths);
    sortByKey(depths, particles);
  });

  function step(seconds: number, sorted: boolean): void {
    time.value = seconds;
    move.replay();
    if (sorted) sort.replay();
  }

  await gpu.warmUp(() => {
    step(0, true);
  });
  return { particles, step };
}
