import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process';
import { once } from 'node:events';
import { buildHarness } from './build.js';

/** The harness as a child process. `main.cpp` lists its arguments and its commands. */
export class Harness {
  readonly #child: ChildProcessWithoutNullStreams;
  readonly #chunks: AsyncIterator<Buffer, undefined>;
  readonly #closed: Promise<unknown[]>;
  #errors = '';

  constructor(args: string[], env: NodeJS.ProcessEnv) {
    this.#child = spawn(buildHarness(), args, { env: { ...process.env, ...env } });
    this.#chunks = this.#child.stdout[Symbol.asyncIterator]();
    this.#closed = once(this.#child, 'close');
    this.#child.stderr.on('data', (text) => (this.#errors += String(text)));
    // A harness that has ended is reported by the read that follows.
    this.#child.stdin.on('error', () => {});
  }

  /** Sends a command, and `data` after it, and gives the line that answers it. */
  async ask(command: string, data?: Float32Array): Promise<string> {
    this.#child.stdin.write(`${command}\n`);
    if (data) this.#child.stdin.write(new Uint8Array(data.buffer, data.byteOffset, data.byteLength));
    let line = '';
    while (!line.endsWith('\n')) line += String(await this.#nextChunk());
    return line.trim();
  }

  async read(side: 'input' | 'output', length: number): Promise<Float32Array> {
    this.#child.stdin.write(`read ${side}\n`);
    const bytes = new Uint8Array(length * Float32Array.BYTES_PER_ELEMENT);
    for (let filled = 0; filled < bytes.length;) {
      const chunk = await this.#nextChunk();
      bytes.set(chunk, filled);
      filled += chunk.length;
    }
    return new Float32Array(bytes.buffer);
  }

  close(): void {
    this.#child.stdin.end();
  }

  async #nextChunk(): Promise<Buffer> {
    const { value } = await this.#chunks.next();
    if (value) return value;
    const [status, signal] = await this.#closed;
    throw new Error(`the harness ended with ${String(signal ?? status)}: ${this.#errors.trim()}`);
  }
}
