/** Real samples that lie side by side, moved several at a time. */
import { Mapped } from '../../iterators/mapped.js';
import { slice } from '../../iterators/slice.js';
import { fn } from '../../src/codegen/code.js';
import type { Range } from '../../src/ranges/range.js';
import { Stored } from '../../src/ranges/stored.js';
import type { ElementType } from '../../src/types/element-type.js';

/** The memory of `samples` as whole elements of the vector type `type`, if it is contiguous and aligned for them. */
export function packedInMemory(samples: Range, type: ElementType): Range | undefined {
  const place = samples.contiguous();
  if (!place || place.offset % type.bytes !== 0) return undefined;
  const first = place.offset / type.bytes;
  const packed = new Stored(
    type,
    first + Math.floor((samples.length * samples.type.bytes) / type.bytes),
    place.storage,
  );
  return first === 0 ? packed : slice(packed, first);
}

/** Real samples, with a view that loads two of them as one complex number more cheaply than two loads would. */
export class Paired extends Mapped {
  constructor(
    samples: Range,
    readonly pairs: Range,
  ) {
    super(samples, samples.type, {
      read: fn('same')`(sample: ${samples.type}) -> ${samples.type} { return sample; }`,
    });
  }
}
