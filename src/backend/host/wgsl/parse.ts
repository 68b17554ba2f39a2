import { type AbstractElem, parseSrcModule } from 'wesl/core';
import { checkLimit, CompileError } from './core/errors.js';
import { hideLessThan } from './templates.js';

/** The declarations of a module. Its binary expressions are to be read through `chainOf`. */
export function parse(src: string): AbstractElem[] {
  checkLimit('source', src.length, 'a number of characters');
  const { moduleElem, diagnostics } = parseSrcModule(
    { modulePath: 'package::kernel', debugFilePath: 'kernel', src: hideLessThan(src) },
    { keepComments: false },
  );
  const error = diagnostics.find(({ severity }) => severity === 'error');
  if (!error) return moduleElem.decls;
  throw new CompileError(
    error.message.includes('too deeply') ? 'limit-exceeded' : 'shader',
    error.message,
    error.start,
  );
}
