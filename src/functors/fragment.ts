import type { ElementType } from '../types/element-type.js';
import type { Emitter, Part, Source } from '../codegen/source.js';
import type { UserCode } from '../codegen/user-code.js';
import type { Declared } from './typing/meanings.js';

/** A piece of WGSL to interpolate, such as the `wgsl` tag makes. */
export class Fragment {
  /** @internal The type of the value, or of the function, that one of the library's own fragments stands for. */
  readonly typing?: ElementType | Declared;
  /** @internal What a user wrote. Unless it `declares` something, it is read as part of the template that it is in. */
  readonly template?: UserCode;
  /** @internal */
  readonly declares?: boolean;

  /** @internal */
  constructor(
    private readonly source: Source,
    { typing, template, declares }: Pick<Fragment, 'typing' | 'template' | 'declares'> = {},
  ) {
    this.typing = typing;
    this.template = template;
    this.declares = declares;
  }

  /** @internal */
  parts(): readonly Part[] {
    return ['fragment', this.source];
  }

  /** @internal */
  emit(out: Emitter): string {
    return out.text(this.source);
  }
}
