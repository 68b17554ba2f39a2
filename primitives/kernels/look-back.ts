/**
 * How a tile of a single-pass scan finds the fold of those before it: Decoupled Fallback (Smith, Levien and Owens, 2025).
 * Each tile publishes its aggregate, and later its inclusive prefix. Another tile walks back over those states. Where it
 * finds none after a few tries, it reduces that tile itself, so nothing depends on another workgroup making progress.
 *
 * WebGPU's atomics order nothing but themselves. So a value is published 16 bits at a time, each half beside its own copy
 * of the status, and counts only if all the copies agree.
 */
import { code, declare, fn, list } from '../../src/codegen/code.js';
import type { Source } from '../../src/codegen/source.js';
import { times } from '../../src/core/math.js';
import type { Range } from '../../src/ranges/range.js';
import { type ElementType, widen, wordsOf, workgroupArray } from '../../src/types/element-type.js';
import { u32 } from '../../src/types/scalars.js';
import type { ReductionOp } from './reduction.js';

export const MAX_POLLS = 4;
export const MAX_LOOK_BACK_WORDS = 4;

/** A tile's status only ever rises. */
const [NOT_READY, AGGREGATE, INCLUSIVE_PREFIX] = ['0u', '1u', '2u'];

/** The words that one tile's state takes. */
export const stateWords = (type: ElementType): number => 2 * wordsOf(widen(type));

/**
 * `fn(lane) -> u32`: the next tile, from the counter in the first word of `tileStates`. Taking tiles in order makes it
 * likely that earlier ones are under way.
 */
export function tileTaker(tileStates: Range): Source {
  const taken = code`${workgroupArray('taken', u32, 1)}[0]`;
  return fn('take_tile')`(lane: u32) -> u32 {
    if (lane == 0u) { ${taken} = ${tileStates.atomic?.('atomicAdd', '0u', '1u')}; }
    return workgroupUniformLoad(&${taken});
  }`;
}

/**
 * `fn(lane, tile, aggregate) -> T`: the fold of the tiles before `tile`. All invocations call it together, and it may
 * call `reduceTile`, an `fn(lane, tile) -> T`, in the same way.
 */
export function lookBack({ type, op }: ReductionOp, tileStates: Range, reduceTile: Source): Source {
  const { read, publish } = stateAccess(type, tileStates);
  const found = code`${workgroupArray('found', type, 1)}[0]`;
  const left = code`${workgroupArray('tiles_left', u32, 1)}[0]`;
  const prepend = (value: string): Source =>
    code`if (pending == tile) { prefix = ${value}; } else { prefix = ${op}(${value}, prefix); }`;
  return fn('look_back')`(lane: u32, tile: u32, aggregate: ${type}) -> ${type} {
    // Lane 0 keeps these: the fold of the tiles from pending up to this one.
    var prefix: ${type};
    var pending = tile;
    if (lane == 0u) { ${publish}(tile, aggregate, ${AGGREGATE}); }
    loop {
      if (lane == 0u) {
        var polls = 0u;
        while (pending > 0u && polls < ${MAX_POLLS}u) {
          let state = ${read}(pending - 1u);
          polls++;
          if (state.status != ${NOT_READY}) {
            ${prepend('state.value')}
            pending = select(pending - 1u, 0u, state.status == ${INCLUSIVE_PREFIX});
            polls = 0u;
          }
        }
        if (pending == 0u) {
          var inclusive = aggregate;
          if (tile > 0u) { inclusive = ${op}(prefix, aggregate); }
          ${publish}(tile, inclusive, ${INCLUSIVE_PREFIX});
          ${found} = prefix;
        }
        ${left} = pending;
      }
      let left = workgroupUniformLoad(&${left});
      if (left == 0u) { break; }
      let stalled = ${reduceTile}(lane, left - 1u);
      if (lane == 0u) {
        ${publish}(left - 1u, stalled, ${AGGREGATE});
        ${prepend('stalled')}
        pending--;
      }
    }
    return ${found};
  }`;
}

/** `read` is `fn(tile) -> TileState`, which is not ready unless it is whole. `publish` is `fn(tile, value, status)`. */
function stateAccess(type: ElementType, tileStates: Range): { read: Source; publish: Source } {
  const { traits } = widen(type);
  const count = stateWords(type);
  const place = (k: number): string => `${count}u * tile + ${k + 1}u`;
  const TileState = declare('struct', 'TileState')` {
    status: u32,
    value: ${type},
  }`;
  const words = times(count / 2, (w) => `((half${2 * w} & 0xffffu) | (half${2 * w + 1} << 16u))`);
  const differences = times(count - 1, (k) => `(half0 ^ half${k + 1})`);
  const read = fn('read_state')`(tile: u32) -> ${TileState} {
    ${times(count, (k) => code`let half${k} = ${tileStates.load}(${place(k)});`)}
    let differing = ${list(differences, ' | ')};
    return ${TileState}(select(${NOT_READY}, half0 >> 16u, differing < 0x10000u), ${traits.decode(words)});
  }`;
  const halves = traits
    .encode('value')
    .flatMap((word) => [code`(${word} & 0xffffu)`, code`(${word} >> 16u)`]);
  const publish = fn('publish_state')`(tile: u32, value: ${type}, status: u32) {
    ${halves.map((half, k) => code`_ = ${tileStates.atomic?.('atomicMax', place(k), code`(status << 16u) | ${half}`)};`)}
  }`;
  return { read, publish };
}
