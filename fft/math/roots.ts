/** exp(-2πi·k/n) in f64. The angle is reduced to an eighth of a turn in integers, so symmetric roots match exactly. */
export function rootOfUnity(k: number, n: number): [re: number, im: number] {
  const eighths = 8 * (((k % n) + n) % n);
  const quadrant = Math.round(eighths / (2 * n));
  const angle = (Math.PI / 4) * ((eighths - 2 * n * quadrant) / n);
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  switch (quadrant % 4) {
    case 0:
      return [cos, -sin];
    case 1:
      return [-sin, -cos];
    case 2:
      return [-cos, sin];
    default:
      return [sin, cos];
  }
}
