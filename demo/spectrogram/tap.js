// An audio worklet that posts what it hears to the page, a block at a time.

class Tap extends AudioWorkletProcessor {
  block = new Float32Array(1024);
  filled = 0;

  process([[samples = []]]) {
    for (const sample of samples) {
      this.block[this.filled] = sample;
      this.filled = (this.filled + 1) % this.block.length;
      if (this.filled === 0) this.port.postMessage(this.block);
    }
    return true;
  }
}

registerProcessor('tap', Tap);
