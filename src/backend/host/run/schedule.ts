/** Decides where in linear memory each buffer's window lies, and when it is copied in and out. */
import { roundUp } from '../../../core/math.js';
import {
  areDisjoint,
  bindingsOf,
  type Group,
  groupsOf,
  hullOf,
  type Run,
  sizeOf,
  totalSize,
  type Window,
  windowsOf,
} from './slices.js';

/** A `'scratch'` buffer's contents matter only while the runs last. They store in every element of a `'replaced'` one. */
export type Role = 'kept' | 'scratch' | 'replaced';

/** Places and sizes are in words. */
export type Step =
  | { readonly kind: 'in' | 'out'; readonly buffer: number; readonly window: Window; readonly place: number }
  | { readonly kind: 'zero'; readonly window: Window }
  /** `header` says where the windows of the run's bindings are. */
  | {
      readonly kind: 'run';
      readonly run: number;
      readonly first: number;
      readonly end: number;
      readonly header: readonly number[];
    };

/** It depends on the buffers' sizes and not on the buffers, so it serves every call of the same form. */
export interface Schedule {
  /** How much linear memory it needs. */
  readonly words: number;
  readonly steps: readonly Step[];
}

/** Windows start on cache lines, and this far apart, so that equal indices fall in different cache sets. */
const LINE_WORDS = 16;
const GAP_WORDS = 17 * LINE_WORDS;

/** At most this many words stay in linear memory from one group to the next. */
const MAX_RESIDENT_WORDS = 2 ** 27;

/** A buffer may end in this many words of padding, which no kernel replaces. */
const PADDING_WORDS = 4;

/** A buffer's time in linear memory. Its window is at `place`, and moves from slice to slice if it has several. */
interface Stay {
  readonly buffer: number;
  readonly place: number;
  readonly windows: readonly Window[];
  readonly role: Role;
  readonly isWritten: boolean;
}

/** `lengths` are those of the buffers, in words. */
export function scheduleOf(
  runs: readonly Run[],
  lengths: readonly number[],
  roles: readonly Role[],
): Schedule {
  return new Scheduler(runs, lengths, roles).schedule();
}

class Scheduler {
  private readonly steps: Step[] = [];
  private readonly groups: readonly Group[];
  private free: number;
  private words: number;

  constructor(
    private readonly runs: readonly Run[],
    private readonly lengths: readonly number[],
    private readonly roles: readonly Role[],
  ) {
    this.groups = groupsOf(runs, lengths);
    this.words = this.free = runs.reduce((most, { kernel }) => Math.max(most, kernel.layout.bytes / 4), 0);
  }

  schedule(): Schedule {
    const residents = this.residents();
    const afterResidents = this.free;
    for (const stay of residents) this.copyIn(stay, 0);
    for (const group of this.groups) {
      this.free = afterResidents;
      this.addGroup(group, residents);
    }
    for (const stay of residents) this.copyOut(stay, 0);
    return { words: this.words, steps: this.steps };
  }

  private usersOf(buffer: number): Group[] {
    return this.groups.filter(({ slices }) => slices[0].windows.has(buffer));
  }

  /** A buffer that several groups use stays for all of them if it is scratch, or if one needs most of it at once. */
  private residents(): Stay[] {
    let room = MAX_RESIDENT_WORDS;
    return this.roles.flatMap((role, buffer) => {
      const users = this.usersOf(buffer).map((group) => windowsOf(group, buffer));
      const whole = hullOf(users.map(hullOf));
      const isNeededAtOnce = (windows: Window[]): boolean =>
        2 * sizeOf(isWalked(windows) ? windows[0] : hullOf(windows)) >= sizeOf(whole);
      if (users.length < 2 || sizeOf(whole) > room || (role !== 'scratch' && !users.some(isNeededAtOnce)))
        return [];
      room -= sizeOf(whole);
      return this.reserve(buffer, this.runs, [whole], role);
    });
  }

  private addGroup(group: Group, residents: readonly Stay[]): void {
    const { runs, slices } = group;
    const visitors = [...slices[0].windows.keys()]
      .filter((buffer) => !residents.some((stay) => stay.buffer === buffer))
      .map((buffer) => {
        const windows = windowsOf(group, buffer);
        const moves = isWalked(windows);
        // What passes between groups, or between slices whose windows overlap, passes through the buffer itself.
        const isSelfContained = this.usersOf(buffer).length === 1 && (!moves || areDisjoint(windows));
        return this.reserve(
          buffer,
          runs,
          moves ? windows : [hullOf(windows)],
          isSelfContained ? this.roles[buffer] : 'kept',
        );
      });
    const stays = new Map([...residents, ...visitors].map((stay) => [stay.buffer, stay]));
    const firstRun = this.runs.indexOf(runs[0]);
    slices.forEach(({ workgroups }, slice) => {
      for (const stay of visitors) if (slice < stay.windows.length) this.copyIn(stay, slice);
      runs.forEach(({ kernel, buffers }, k) => {
        const header = buffers.flatMap((buffer, binding) => {
          const { place, windows } = stays.get(buffer) as Stay;
          const { start, end } = windows.at(slice) ?? windows[0];
          const { stride, margin } = kernel.bindings[binding];
          const last = Math.max(end - start, stride) + margin - stride;
          // The fields of `Layout.windowField`.
          return [
            4 * (place - margin),
            (start - margin) / stride,
            last / stride,
            this.lengths[buffer] / stride,
          ];
        });
        const [first, end] = workgroups[k];
        this.steps.push({ kind: 'run', run: firstRun + k, first, end, header });
      });
      for (const stay of visitors) {
        if (stay.windows.length > 1) this.copyOut(stay, slice);
        else if (slice === slices.length - 1) this.copyOut(stay, 0);
      }
    });
  }

  private reserve(buffer: number, runs: readonly Run[], given: readonly Window[], role: Role): Stay {
    const bindings = bindingsOf(runs, buffer);
    const [margin, stride] = (['margin', 'stride'] as const).map((name) =>
      bindings.reduce((most, binding) => Math.max(most, binding[name]), 0),
    );
    const windows = given.map(({ start, end }) => ({
      start: start - (start % stride),
      end: roundUp(end, stride),
    }));
    const place = roundUp(this.free + margin, LINE_WORDS) + GAP_WORDS;
    this.free = place + Math.max(stride, ...windows.map(sizeOf)) + margin;
    this.words = Math.max(this.words, this.free);
    // A user's index that is out of range may land in a margin, where another vector's data must not be left.
    if (role !== 'scratch' && bindings.some(({ mayLoadOutOfRange }) => mayLoadOutOfRange)) {
      this.zero({ start: place - margin, end: place });
      this.zero({ start: place + sizeOf(windows[0]), end: this.free });
    }
    const isLoaded = role === 'replaced' && !bindings.every(({ onlyStores }) => onlyStores);
    return {
      buffer,
      place,
      windows,
      role: isLoaded ? 'kept' : role,
      isWritten: bindings.some(({ writes }) => writes),
    };
  }

  private zero(window: Window): void {
    if (sizeOf(window) > 0) this.steps.push({ kind: 'zero', window });
  }

  private copyIn({ buffer, place, windows, role }: Stay, slice: number): void {
    const { start, end } = windows[slice];
    const from = role === 'replaced' ? Math.max(start, this.lengths[buffer] - PADDING_WORDS) : start;
    if (role !== 'scratch' && from < end)
      this.steps.push({ kind: 'in', buffer, window: { start: from, end }, place: place + from - start });
  }

  private copyOut({ buffer, place, windows, role, isWritten }: Stay, slice: number): void {
    if (isWritten && role !== 'scratch')
      this.steps.push({ kind: 'out', buffer, window: windows[slice], place });
  }
}

/** Whether the slices go through the buffer in order, so that copying each one's window costs little more than one copy. */
const isWalked = (windows: readonly Window[]): boolean =>
  windows.length > 1 && totalSize(windows) <= 1.5 * sizeOf(hullOf(windows));
