/**
 * How a single-pass scan's tile finds the fold of those before it: Decoupled Fallback (Smith, Levien and Owens, 2025).
 * Each tile posts its own total, and later the fold through it. Another tile walks back over those posts. Where it finds
 * none after a few tries, it folds that tile itself, so nothing depends on any other workgroup making progress.
 *
 * WebGPU's atomics order nothing but themselves. So a value is posted 16 bits at a time, each below its own copy of the
 * state, and counts only if all the copies agree.
 */
import { Constant } from '../../iterators/computed.js';
import type { Call } from '../../src/call/call.js';
import { times } from '../../src/core/math.js';
import { fitsIn } from '../../src/call/pieces.js';
import type { Range } from '../../src/ranges/range.js';
import { type ElementType, widen, wordsOf, workgroupArray } from '../../src/types/element-type.js';
import { u32 } from '../../src/types/scalars.js';
import { code, declare, fn, list } from '../../src/codegen/code.js';
import { Bindable } from '../../src/codegen/signature.js';
import { type Part, type Source, sourcesIn } from '../../src/codegen/source.js';
import type { Fold } from './chunks.js';
import { moveElements } from './for-each.js';
import type { Reduction } from './reduce.js';

const MAX_POLLS = 4;
const MAX_WORDS = 4;

/** A post's state only ever rises, from 0. */
const [ALONE, THROUGH] = ['1u', '2u'];

const halvesOf = (type: ElementType): number => 2 * wordsOf(widen(type));

/**
 * Timing decides how the totals are grouped, so the operator must be exact. A tile may be read again at any time, so
 * nothing that is `written` may share memory with the input. And the kernel cannot be repeated for pages of its output.
 *
 * Its `return` and `break` depend on values that one invocation broadcasts through workgroup memory. wgpu on Metal can
 * read such a value stale and hang the machine (wgpu issues 3181 and 4500), so only Dawn gets this kernel.
 */
export function canLookBack(
  call: Call,
  input: Range,
  { type, op, lift, exact }: Reduction,
  written: Part,
): boolean {
  if (!call.runtime.backend.isDawn) return false;
  if (!exact || halvesOf(type) > 2 * MAX_WORDS || !fitsIn(call, [input, lift, op, written])) return false;
  const read = sourcesIn([input, lift, op]);
  return !sourcesIn(written).some((source) => source instanceof Bindable && read.includes(source));
}

/** Zeroed scratch: the number of tiles that were taken, then a post for each. */
export function emptyPosts(call: Call, type: ElementType, tiles: number): Range {
  const posts = call.scratch(u32, 1 + tiles * halvesOf(type));
  moveElements(call, new Constant(u32(0), posts), posts, posts);
  return posts;
}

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
