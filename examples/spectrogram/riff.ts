// The container of a WAV file: RIFF, its big-endian form RIFX, or RF64 and BW64, which keep their sizes in a ds64 chunk.

export interface WavChunks {
  format: DataView;
  data: DataView;
  littleEndian: boolean;
  /** The file ends before the data does. */
  truncated: boolean;
}

export const DAMAGED = 'the WAV header is damaged or cut short';

const textAt = (bytes: Uint8Array, at: number, length = 4): string =>
  String.fromCharCode(...bytes.subarray(at, at + length));

export const isWav = (bytes: Uint8Array): boolean =>
  /^(RIFF|RIFX|RF64|BW64).{4}WAVE$/s.test(textAt(bytes, 0, 12));

/** A program that writes to a pipe cannot go back to fill in a size, and leaves about 2^31 or 2^32 there. */
const isPlaceholder = (size: number): boolean =>
  [2 ** 31, 2 ** 32].some((top) => size <= top && size >= top - 2 ** 16);

export function findChunks(bytes: Uint8Array): WavChunks {
  if (!isWav(bytes)) throw new Error('not a WAV file');
  const littleEndian = textAt(bytes, 0) !== 'RIFX';
  const viewOf = (at: number, size: number): DataView =>
    new DataView(bytes.buffer, bytes.byteOffset + at, Math.min(size, bytes.length - at));
  const sizeAt = (at: number): number => viewOf(at + 4, 4).getUint32(0, littleEndian);
  const isChunkAt = (at: number): boolean =>
    at + 8 <= bytes.length && /^[\w ]{4}$/.test(textAt(bytes, at)) && at + 8 + sizeAt(at) <= bytes.length;

  let format: DataView | undefined;
  let data: DataView | undefined;
  let longDataSize = 0;
  let truncated = false;
  for (let at = 12; at + 8 <= bytes.length && !(format && data);) {
    const [id, start] = [textAt(bytes, at), at + 8];
    const rest = bytes.length - start;
    let size = sizeAt(at);
    if (id === 'fmt ') format = viewOf(start, size);
    if (id === 'ds64' && Math.min(size, rest) >= 16) {
      // A streamed file may have -1 here.
      longDataSize = Math.max(Number(viewOf(start, 16).getBigInt64(8, true)), 0);
    }
    if (id === 'data') {
      // A recorder that was stopped abruptly leaves a size of 0.
      const isUnknown = size === 0 ? !isChunkAt(start) : size > rest && isPlaceholder(size);
      size = longDataSize || (isUnknown ? rest : size);
      data = viewOf(start, size);
      truncated = size > rest;
    }
    at = start + size;
    // A chunk of odd size is followed by a zero, which some programs leave out.
    if (size % 2 === 1 && (bytes[at] === 0 || isChunkAt(at + 1))) at++;
  }
  if (!format || !data) throw new Error(DAMAGED);
  return { format, data, littleEndian, truncated };
}
