import { Call } from '../../src/call/call.js';
import { eachPiece, pieceLength } from '../../src/call/pieces.js';
import { type Extent, Range } from '../../src/ranges/range.js';
import { launchForEach } from '../kernels/for-each.js';
import { byWords } from './by-words.js';

/** `output[i] = input[i]` for each `i` within `extent`. */
export function moveElements(call: Call, input: Range, output: Range, extent: Extent): void {
  for (const [from, to, length] of byWords(input, output, extent) ?? [[input, output, extent]]) {
    const size = pieceLength(call, length, [from, to]);
    if (!size) launchForEach(call, from, to, length);
    else
      eachPiece(call, length, size, (cut, piece) => {
        launchForEach(call, cut(from), cut(to), piece);
      });
  }
}
