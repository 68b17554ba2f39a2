/** The cosine and sine of `part / whole` of an eighth of a turn. π is rounded, so `Math` would miss 1/2 and √½ by a bit. */
function withinEighth(part: number, whole: number): [cos: number, sin: number] {
  if (Math.abs(part) === whole) return [Math.SQRT1_2, Math.sign(part) * Math.SQRT1_2];
  if (3 * Math.abs(part) === 2 * whole) return [Math.sqrt(3) / 2, Math.sign(part) / 2];
  const angle = (Math.PI / 4) * (part / whole);
  return [Math.cos(angle), Math.sin(angle)];
}

/**
 * exp(-2πi·k/n) in f64. The angle is reduced to an eighth of a turn in integers, so symmetric roots match exactly, and
 * parts of 0, ±1/2 and ±1 are exact.
 */
export function rootOfUnity(k: number, n: number): [re: number, im: number] {
  const eighths = 8 * (((k % n) + n) % n);
  const quadrant = Math.round(eighths / (2 * n));
  const [cos, sin] = withinEighth(eighths - 2 * n * quadrant, n);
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
