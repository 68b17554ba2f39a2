import type { Backend, Limits, Pipeline, Verdict } from '../backend/backend.js';
import { ImpulseError } from '../core/errors.js';
import { Lru } from '../core/lru.js';
import { buildModule, type Entry, type Module } from '../codegen/builder.js';
import type { Bindable, Signature } from '../codegen/signature.js';
import type { Check } from './check.js';
import type { Failures } from './failures.js';
import { titleOf } from './labels.js';
import { Trie } from '../core/trie.js';

/** Each cache holds at most this many characters of WGSL. */
const MAX_SOURCE = 16 * 2 ** 20;
const MAX_PROGRAMS = 2048;

interface Compiled {
  readonly pipeline: Pipeline;
  readonly verdict: Verdict;
}

export interface Program {
  readonly module: Module;
  readonly pipeline: Pipeline;
  readonly checks: readonly Check[];
}

interface Built {
  readonly module: Module;
  program?: Program;
}

/** Finds a kernel by its signature without building it, and compiles each distinct shader once. */
export class Programs {
  compiled = 0;
  private bySignature = new Trie<Built>();
  private signatures = { count: 0, source: 0 };
  private readonly byCode = new Lru<string, Compiled>();

  constructor(
    private readonly backend: Backend,
    private readonly limits: Limits,
    private readonly failures: Failures,
  ) {}

  get(call: string, signature: Signature<Bindable>, generate: () => Entry, label?: string): Program {
    const built = this.build(signature, generate);
    if (built.program) return built.program;
    const { module } = built;
    this.checkLimits(call, module);
    const { pipeline, verdict } = this.compile(module, titleOf(call, label));
    return (built.program = { module, pipeline, checks: this.failures.checksOf(call, verdict) });
  }

  /** Finds or generates a kernel's module. It compiles nothing, so the module need not be within the limits. */
  build(signature: Signature<Bindable>, generate: () => Entry): Built {
    let node = Trie.find(this.bySignature, signature.key);
    if (node.value) return node.value;
    // Pipelines are cached by their source, so forgetting the signatures costs only generating the source again.
    if (++this.signatures.count > MAX_PROGRAMS || this.signatures.source > MAX_SOURCE) {
      this.bySignature = new Trie();
      this.signatures = { count: 1, source: 0 };
      node = Trie.find(this.bySignature, signature.key);
    }
    const module = buildModule(generate(), signature);
    this.signatures.source += module.code.length;
    return (node.value = { module });
  }

  private compile(module: Module, title: string): Compiled {
    let compiled = this.byCode.get(module.code);
    if (!compiled) {
      this.byCode.set(module.code, (compiled = this.backend.compile(module, title)), module.code.length);
      this.byCode.trim(MAX_SOURCE, MAX_PROGRAMS);
      this.compiled++;
    }
    return compiled;
  }

  private checkLimits(call: string, module: Module): void {
    const check = (limit: keyof Limits, needed: number, what: string, remedy: string): void => {
      if (needed <= this.limits[limit]) return;
      const problem = `a kernel needs ${needed} ${what}, but ${limit} is ${this.limits[limit]}; ${remedy}.`;
      throw new ImpulseError('limit-exceeded', call, problem);
    };
    check(
      'maxComputeWorkgroupStorageSize',
      module.workgroupBytes,
      'bytes of workgroup memory',
      'use smaller elements',
    );
    check(
      'maxComputeInvocationsPerWorkgroup',
      module.workgroupSize,
      'invocations',
      'use a smaller workgroup',
    );
    check('maxComputeWorkgroupSizeX', module.workgroupSize, 'invocations', 'use a smaller workgroup');
  }
}
