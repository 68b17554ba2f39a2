import { roundUp } from '../core/math.js';
import { Binding } from './binding.js';
import { format, ORIGIN_MARK } from './format.js';
import type { Parameter } from './parameter.js';
import { Bindable, type Signature } from './signature.js';
import {
  type Access,
  type Emitter,
  type Intrinsic,
  isList,
  isSource,
  type Origin,
  type Part,
  type Source,
  type Width,
} from './source.js';
import { zeroLocals } from './zero-locals.js';

/** The body of a kernel. It runs with `group`, the workgroup's number, and `lane`, the index within it, in scope. */
export interface Entry {
  readonly name: string;
  readonly workgroupSize: number;
  /** Whether it calls WGSL's subgroup functions. */
  readonly subgroups?: boolean;
  readonly body: Part;
}

/** Stands, among a module's bindings, for the buffer that faults are reported to. */
export const FAULTS = -1;

interface ModuleBinding {
  readonly buffer: number;
  readonly writes: boolean;
  /** Set if the kernel never sees what the buffer holds. */
  readonly onlyStores?: boolean;
  /** Set if it is a texture, which is bound once to load and once to store. */
  readonly texture?: object;
}

/**
 * A complete shader. Binding 0 is the parameters: the number of the first workgroup, then the words of each of
 * `parameters`. Both lists hold positions in the signature, so they serve every call with the same key.
 */
export interface Module {
  readonly name: string;
  readonly code: string;
  readonly workgroupSize: number;
  readonly workgroupBytes: number;
  /** Set if it declares workgroup memory or subgroups, or a user's code in it names a barrier. */
  readonly hasBarriers: boolean;
  /** An estimate of what 64-bit arithmetic adds to each element. It counts each place in the code once, even in a loop. */
  readonly emulatedInstructions?: number;
  readonly parameters: readonly number[];
  readonly parameterWords: number;
  readonly bindings: readonly ModuleBinding[];
  /** Where each line of `code` came from, if a user wrote it. */
  readonly origins: readonly (Origin | undefined)[];
  /** The library's functions that are intrinsics, by name. */
  readonly intrinsics?: ReadonlyMap<string, Intrinsic>;
  /** What a user knows each generated name as. */
  readonly labels?: ReadonlyMap<string, string>;
}

/** The buffer that kernels report faults in. It is not among their arguments, and the runtime supplies one for each dispatch. */
export const FAULT_BUFFER = new Bindable(1);

/** A user's code has no other way to say that it has a barrier than to name one of these. */
const BARRIERS = ['workgroupBarrier', 'storageBarrier', 'textureBarrier', 'workgroupUniformLoad'];

export function buildModule(entry: Entry, signature: Signature<Bindable>): Module {
  return new Builder(signature, entry.workgroupSize).build(entry);
}

/** Owns the names, bindings and parameters of one kernel. */
class Builder implements Emitter {
  readonly key: readonly unknown[];
  private readonly labels = new Map<string, string>();
  private readonly intrinsics = new Map<string, Intrinsic>();
  private readonly userWords: ReadonlySet<string>;
  private readonly nameCounts = new Map<string, number>();
  private readonly emitted = new Map<Source, string>();
  private readonly namesByText = new Map<string, string>();
  private readonly declarations: string[] = [];
  private readonly fields = new Map<Parameter, string[]>();
  private readonly bindings = new Map<Bindable, Binding>();
  private readonly textures: (ModuleBinding & { name: string; type: string })[] = [];
  private readonly origins: Origin[] = [];
  private readonly params: string;
  private workgroupBytes = 0;
  private emulatedInstructions = 0;

  constructor(
    private readonly signature: Signature<Bindable>,
    readonly workgroupSize: number,
  ) {
    this.key = signature.key;
    this.userWords = new Set(signature.sources.flatMap((source) => source.userWords?.() ?? []));
    this.params = this.uniqueName('params');
  }

  text(part: Part): string {
    if (isList(part)) return part.map((item) => this.text(item)).join('\n');
    if (!isSource(part)) return part === undefined || part === false ? '' : String(part);
    let text = this.emitted.get(part);
    if (text !== undefined) return text;
    this.emitted.set(part, (text = part.emit(this)));
    const label = this.labels.has(text) && labelOf(part);
    if (label) this.labels.set(text, label);
    return text;
  }

  declare(keyword: string, hint: string, rest: string): string {
    const mergeable = !keyword.startsWith('var');
    let name = mergeable ? this.namesByText.get(keyword + rest) : undefined;
    if (name === undefined) {
      name = this.uniqueName(hint);
      this.labels.set(name, hint);
      this.namesByText.set(keyword + rest, name);
      this.declarations.push(`${keyword} ${name}${rest}`);
    }
    return name;
  }

  workgroup(hint: string, type: string, bytes: number): string {
    this.workgroupBytes += roundUp(bytes, 16);
    return this.declare('var<workgroup>', hint, `: ${type};`);
  }

  countInstructions(count: number): void {
    this.emulatedInstructions += count;
  }

  markIntrinsic(name: string, intrinsic: Intrinsic): void {
    this.intrinsics.set(name, intrinsic);
  }

  parameter(parameter: Parameter, word: number): string {
    let fields = this.fields.get(parameter);
    if (!fields) {
      fields = Array.from(parameter.words, () => this.uniqueName(parameter.hint));
      this.fields.set(parameter, fields);
    }
    return `${this.params}.${fields[word]}`;
  }

  accessor(buffer: Bindable, access: Access, width: Width): string {
    let binding = this.bindings.get(buffer);
    if (!binding) {
      binding = new Binding(this.nameFor(buffer), buffer.maxWidth);
      this.bindings.set(buffer, binding);
    }
    const existing = binding.accessors.find(
      (accessor) => accessor.access === access && accessor.width === width,
    );
    if (existing) return existing.name;
    const name = this.uniqueName(`${binding.name}_${access}${width > 1 ? `_x${width}` : ''}`);
    binding.accessors.push({ name, access, width });
    return name;
  }

  texture(texture: Bindable, writes: boolean, type: string, layout: object): string {
    const buffer = position(this.signature.buffers, texture);
    let binding = this.textures.find((other) => other.buffer === buffer && other.writes === writes);
    if (!binding)
      this.textures.push((binding = { buffer, writes, texture: layout, type, name: this.nameFor(texture) }));
    return binding.name;
  }

  origin(origin: Origin): string {
    return `${ORIGIN_MARK}${this.origins.push(origin) - 1}${ORIGIN_MARK}`;
  }

  build({ name, workgroupSize, subgroups, body }: Entry): Module {
    const statements = this.text(body);
    const bindings = [...this.bindings.values()];
    const fields = ['first_group', ...[...this.fields.values()].flat()];
    const paramsType = this.uniqueName('Params');
    // lavapipe takes dozens of divisions after each barrier to find `local_invocation_index`, which is the same number.
    const { lines, marks } = format(
      [
        `// ${name}${subgroups ? '\nenable subgroups;' : ''}`,
        `struct ${paramsType} {\n${fields.map((field) => `${field}: u32,`).join('\n')}\n}`,
        [
          `@group(0) @binding(0) var<uniform> ${this.params}: ${paramsType};`,
          ...bindings.map((binding, i) => binding.variable(i + 1)),
          ...this.textures.map(
            ({ name, type }, i) => `@group(0) @binding(${bindings.length + i + 1}) var ${name}: ${type};`,
          ),
        ].join('\n'),
        bindings.flatMap((binding) => binding.functions()).join('\n'),
        ...this.declarations,
        `@compute @workgroup_size(${workgroupSize})
        fn main(@builtin(workgroup_id) workgroup_id: vec3u, @builtin(local_invocation_id) local_id: vec3u) {
          let lane = local_id.x;
          let group = ${this.params}.first_group + workgroup_id.x;
          ${statements}
        }\n`,
      ].join('\n\n'),
    );
    return {
      name,
      code: zeroLocals(lines.join('\n')),
      workgroupSize,
      workgroupBytes: this.workgroupBytes,
      hasBarriers:
        this.workgroupBytes > 0 || subgroups === true || BARRIERS.some((word) => this.userWords.has(word)),
      emulatedInstructions: this.emulatedInstructions,
      parameters: [...this.fields.keys()].map((parameter) => position(this.signature.parameters, parameter)),
      parameterWords: fields.length,
      bindings: [...this.bindings]
        .map<ModuleBinding>(([buffer, { writes, onlyStores }]) => ({
          buffer: buffer === FAULT_BUFFER ? FAULTS : position(this.signature.buffers, buffer),
          writes,
          onlyStores,
        }))
        .concat(this.textures),
      origins: marks.map((mark) => (mark === undefined ? undefined : this.origins[mark])),
      intrinsics: this.intrinsics,
      labels: this.labels,
    };
  }

  private nameFor(buffer: Bindable): string {
    const role = buffer === FAULT_BUFFER ? 'faults' : (this.signature.roleOf(buffer) ?? 'buffer');
    return this.uniqueName(role.replace(/[A-Z]/g, (capital) => `_${capital.toLowerCase()}`));
  }

  /** Generated names end in `_<number>`, as no local in our templates does, and avoid every word a user wrote. */
  private uniqueName(hint: string): string {
    let count = this.nameCounts.get(hint) ?? 0;
    while (this.userWords.has(`${hint}_${count}`)) count++;
    this.nameCounts.set(hint, count + 1);
    return `${hint}_${count}`;
  }
}

/** Element types are the only sources that are functions. */
const labelOf = (source: object): string | undefined =>
  typeof source === 'function'
    ? source.name
    : (source as { [Symbol.toStringTag]?: string })[Symbol.toStringTag];

function position<T extends Parameter | Bindable>(reachable: readonly T[], used: T): number {
  const index = reachable.indexOf(used);
  if (index >= 0) return index;
  const what = used instanceof Bindable ? 'a buffer' : `the parameter ${used.hint}`;
  throw new TypeError(`A kernel uses ${what} that its arguments do not list in their parts.`);
}
