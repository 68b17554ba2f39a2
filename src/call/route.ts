import type { Routing, Storage } from '../runtime/storage.js';
import { accessorForm } from '../codegen/binding.js';
import { uint } from '../codegen/parameter.js';
import type { Access, Emitter, Part, Source, Width } from '../codegen/source.js';
import { bytesOf, type Region } from './reach.js';

/** Where the regions of one storage are bound for one launch: in its pages, or copied into a shared buffer. */
export class Route implements Routing {
  private readonly targets: [target: Storage, start: Source, size: Source, shift: Source][] = [];

  /** A `partial` route drops the stores that fall outside its regions. Any other route covers every access. */
  constructor(private readonly partial: boolean) {}

  /** The region is at byte `offset` of `target`. Positions are parameters, so one kernel serves every page. */
  add(region: Region, target: Storage, offset: number): void {
    this.targets.push([
      target,
      uint('region_start', region.start / 16),
      uint('region_size', bytesOf(region) / 16),
      uint('region_shift', (offset - region.start) / 16),
    ]);
  }

  parts(): readonly Part[] {
    return [this.partial, this.targets];
  }

  accessor(out: Emitter, access: Access, width: Width): string {
    const { declared, passed, returns } = accessorForm(access, width);
    const scaled = (quads: Source): string => out.text(quads) + (width < 4 ? ` * ${4 / width}u` : '');
    const positions: string[] = [];
    const branches = this.targets.map(([target, start, size, shift], k) => {
      const isLast = k === this.targets.length - 1 && !this.partial;
      // Parameters are read ahead of the branches, where a compiler can share them between accesses.
      positions.push(`let at${k} = i + ${scaled(shift)};\n`);
      if (!isLast) positions.push(`let in${k} = i - ${scaled(start)} < ${scaled(size)};\n`);
      const call = `${out.accessor(target, access, width)}(at${k}${passed});`;
      return `${isLast ? '' : `if (in${k}) `}{ ${returns && 'result = '}${call} }`;
    });
    const choice = positions.join('') + branches.join('\nelse ');
    const body = returns
      ? ` -> ${returns} {\nvar result: ${returns};\n${choice}\nreturn result;`
      : ` {\n${choice}`;
    return out.declare('fn', `paged_${access}`, `(i: u32${declared})${body}\n}`);
  }
}
