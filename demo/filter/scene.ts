/** A sunset over ridges, with smooth areas, edges and fine detail for a filter to tell apart. */
export function drawScene(pen: CanvasRenderingContext2D, size: number): void {
  pen.save();
  pen.scale(size, size);

  const sky = pen.createLinearGradient(0, 0, 0, 0.7);
  ['#171a4a', '#7a2f86', '#f0605d', '#ffc36b'].forEach((colour, k) => {
    sky.addColorStop(k / 3, colour);
  });
  pen.fillStyle = sky;
  pen.fillRect(0, 0, 1, 1);

  pen.fillStyle = '#fff';
  for (let star = 1; star < 70; star++) {
    pen.fillRect((star * star * 0.618) % 1, 0.3 * ((star * 0.755) % 1) ** 1.5, 0.004, 0.004);
  }
  pen.fillStyle = '#fff0b8';
  pen.beginPath();
  pen.arc(0.62, 0.46, 0.17, 0, 2 * Math.PI);
  pen.fill();

  ['#c2527a', '#853a78', '#4a2864', '#1c1538'].forEach((colour, ridge) => {
    const wave = (x: number, cycles: number): number => Math.sin(cycles * (5 * x + 2.3 * ridge)) / cycles;
    const height = (x: number): number =>
      0.58 + 0.105 * ridge + 0.05 * (wave(x, 1.3) + wave(x, 2.9) + wave(x, 7.1) / 2 + wave(x, 19) / 2);
    pen.fillStyle = colour;
    pen.beginPath();
    pen.moveTo(0, 1);
    for (let x = 0; x <= 1; x += 1 / 256) {
      // The nearest ridges are wooded.
      const isTreetop = ridge > 1 && (x * 256) % 4 === 0;
      pen.lineTo(x, height(x) - (isTreetop ? 0.012 * ridge * Math.abs(Math.sin(900 * x * x)) : 0));
    }
    pen.lineTo(1, 1);
    pen.fill();
  });
  pen.restore();
}
