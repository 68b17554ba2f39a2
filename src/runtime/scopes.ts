import { isPlainObject } from '../core/arguments.js';
import { type Source, sourcesIn } from '../codegen/source.js';
import { QUEUED } from './work.js';

interface Resource {
  /** A vector is kept if another view of the same memory is. */
  readonly storage?: object;
  destroy(): void;
}

type Scope = Set<Resource>;

/**
 * Tracks what each open `gpu.scope` has made.
 *
 * JavaScript cannot tell which asynchronous function is running. So whatever is made between their awaits belongs to
 * every asynchronous scope then open, and is destroyed when the last of them ends.
 */
export class Scopes {
  /** The scopes whose functions are running, with the innermost last. */
  private readonly running: Scope[] = [];
  private readonly suspended = new Set<Scope>();
  private readonly owners = new WeakMap<Resource, Set<Scope>>();

  track(resource: Resource): void {
    const owners = new Set(this.running.length > 0 ? this.running.slice(-1) : this.suspended);
    if (owners.size === 0) return;
    this.owners.set(resource, owners);
    for (const scope of owners) scope.add(resource);
  }

  /** Takes a long job's own resource out of the scopes that happened to be open, which may end before the job does. */
  disown<T extends Resource>(resource: T): T {
    this.owners.delete(resource);
    return resource;
  }

  /** Takes what `value` holds out of every open scope, and returns all that it holds. */
  keep(value: unknown): Set<unknown> {
    const kept = reachableFrom(value);
    for (const scope of [...this.running, ...this.suspended]) {
      for (const resource of scope) {
        if (!isAmong(resource, kept)) continue;
        this.owners.delete(resource);
        scope.delete(resource);
      }
    }
    return kept;
  }

  run<T>(body: () => T): T {
    const scope: Scope = new Set();
    let result: T;
    this.running.push(scope);
    try {
      result = body();
    } catch (error) {
      this.running.pop();
      this.close(scope, undefined);
      throw error;
    }
    this.running.pop();
    if (!(result instanceof Promise) || result === QUEUED) return this.close(scope, result);
    this.suspended.add(scope);
    return result.then(
      (value: unknown) => this.close(scope, value),
      (error: unknown) => {
        this.close(scope, undefined);
        throw error;
      },
    ) as T;
  }

  /** Destroys what the scope made, except what `result` holds, which passes to the enclosing scope. */
  private close<T>(scope: Scope, result: T): T {
    const wasSuspended = this.suspended.delete(scope);
    const kept = reachableFrom(result);
    for (const resource of scope) {
      const owners = this.owners.get(resource);
      if (!owners?.delete(scope)) continue;
      if (isAmong(resource, kept)) {
        this.owners.delete(resource);
        // An asynchronous scope's neighbours need not enclose it, so they cannot inherit from it.
        if (!wasSuspended) this.track(resource);
      } else if (owners.size === 0) {
        resource.destroy();
      }
    }
    return result;
  }
}

const isAmong = (resource: Resource, kept: Set<unknown>): boolean =>
  kept.has(resource) || kept.has(resource.storage);

/** Everything that `value` holds. A recording or a kernel lists what it holds in `needs`. */
function reachableFrom(value: unknown, found = new Set<unknown>()): Set<unknown> {
  if (typeof value !== 'object' || value === null || found.has(value)) return found;
  found.add(value);
  if (Array.isArray(value) || isPlainObject(value)) {
    for (const item of Object.values(value)) reachableFrom(item, found);
  } else if ('needs' in value) {
    reachableFrom(value.needs, found);
  } else if ('parts' in value && 'emit' in value) {
    for (const source of sourcesIn(value as Source)) found.add(source);
  }
  return found;
}
