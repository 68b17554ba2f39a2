/**
 * How a single-pass scan's tile finds the fold of those before it: Decoupled Fallback (Smith, Levien and Owens, 2025).
 * Each tile posts its own total, and later the fold through it. Another tile walks back over those posts. Where it finds
 * none after a few tries, it folds that tile itself, so nothing depends on any other workgroup making progress.
 *
 * WebGPU's atomics order nothing but themselves. So a value is posted 16 bits at a time, each below its own copy of the
 * state, and counts only if all the copies agree.
 */
import { code, declare, fn, list } from '../../src/codegen/code.js';
import type { Part, Source } from '../../src/codegen/source.js';
import { times } from '../../src/core/math.js';
import type { Range } from '../../src/ranges/range.js';
import { type ElementType, widen, wordsOf, workgroupArray } from '../../src/types/element-type.js';
import { u32 } from '../../src/types/scalars.js';
import type { Fold } from './reduction.js';

const MAX_POLLS = 4;
export const MAX_LOOK_BACK_WORDS = 4;

/** A post's state only ever rises, from 0. */
const [ALONE, THROUGH] = ['1u', '2u'];

export const halvesOf = (type: ElementType): number => 2 * wordsOf(widen(type));

/** `fn(lane) -> u32`: the next tile. Taking them in order makes it likely that earlier ones are under way. */
export function tileTaker(posts: Range): Source {
  const taken = code`${workgroupArray('taken', u32, 1)}[0]`;
  return fn('take_tile')`(lane: u32) -> u32 {
    if (lane == 0u) { ${taken} = ${posts.atomic?.('atomicAdd', '0u', '1u')}; }
    return workgroupUniformLoad(&${taken});
  }`;
}

/**
 * `fn(lane, tile, total) -> T`: the fold of the tiles before `tile`, whose own is `total`. All invocations call it.
 * `totalOf` gives an expression that folds a tile, for all invocations to evaluate together.
 */
export function lookBack({ type, op }: Fold, posts: Range, totalOf: (tile: string) => Part): Source {
  const { Post, read, write } = postAccess(type, posts);
  const found = code`${workgroupArray('found', type, 1)}[0]`;
  const left = code`${workgroupArray('tiles_left', u32, 1)}[0]`;
  const prepend = (value: string): Source =>
    code`if (pending == tile) { prefix = ${value}; } else { prefix = ${op}(${value}, prefix); }`;
  return fn('look_back')`(lane: u32, tile: u32, total: ${type}) -> ${type} {
    // The first invocation keeps these: the fold of the tiles from pending up to this one.
    var prefix: ${type};
    var pending = tile;
    if (lane == 0u) { ${write}(tile, total, ${ALONE}); }
    loop {
      if (lane == 0u) {
        var polls = 0u;
        while (pending > 0u && polls < ${MAX_POLLS}u) {
          let post: ${Post} = ${read}(pending - 1u);
          polls++;
          if (post.state != 0u) {
            ${prepend('post.value')}
            pending = select(pending - 1u, 0u, post.state == ${THROUGH});
            polls = 0u;
          }
        }
        if (pending == 0u) {
          var through = total;
          if (tile > 0u) { through = ${op}(prefix, total); }
          ${write}(tile, through, ${THROUGH});
          ${found} = prefix;
        }
        ${left} = pending;
      }
      let left = workgroupUniformLoad(&${left});
      if (left == 0u) { break; }
      let stalled = ${totalOf('left - 1u')};
      if (lane == 0u) {
        ${write}(left - 1u, stalled, ${ALONE});
        ${prepend('stalled')}
        pending--;
      }
    }
    return ${found};
  }`;
}

/** `read` is `fn(tile) -> Post`, whose state is 0 unless it is whole. `write` is `fn(tile, value, state)`. */
function postAccess(type: ElementType, posts: Range): { Post: Source; read: Source; write: Source } {
  const { traits } = widen(type);
  const count = halvesOf(type);
  const place = (k: number): string => `${count}u * tile + ${k + 1}u`;
  const Post = declare('struct', 'Post')` {
    state: u32,
    value: ${type},
  }`;
  const words = times(count / 2, (w) => `((half${2 * w} & 0xffffu) | (half${2 * w + 1} << 16u))`);
  const read = fn('read_post')`(tile: u32) -> ${Post} {
    ${times(count, (k) => code`let half${k} = ${posts.load}(${place(k)});`)}
    let differing = ${list(
      times(count - 1, (k) => `(half0 ^ half${k + 1})`),
      ' | ',
    )};
    return ${Post}(select(0u, half0 >> 16u, differing < 0x10000u), ${traits.decode(words)});
  }`;
  const halves = traits
    .encode('value')
    .flatMap((word) => [code`(${word} & 0xffffu)`, code`(${word} >> 16u)`]);
  const write = fn('write_post')`(tile: u32, value: ${type}, state: u32) {
    ${halves.map((half, k) => code`_ = ${posts.atomic?.('atomicMax', place(k), code`(state << 16u) | ${half}`)};`)}
  }`;
  return { Post, read, write };
}
