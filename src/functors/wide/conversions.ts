/** How values become 64-bit numbers in a template, and stop being so. */
import { spell } from '../../types/constant.js';
import type { ElementType } from '../../types/element-type.js';
import { Conversion } from '../convert.js';
import {
  type Constant,
  type Translation,
  isAbstract,
  isScalar,
  type Meaning,
  type Outcome,
  type Type,
  type Value,
} from '../typing/meanings.js';
import { cast } from './constants.js';

export const isWideScalar = (type: Type | undefined): boolean => type?.wide !== undefined && isScalar(type);

export const isFloat = (type: Type | undefined): boolean => type?.wide?.name === 'f64';

/** Whether it takes the type of what it meets. */
export const isLiteral = ({ type, choices }: Meaning): boolean => isAbstract(type) || choices !== undefined;

export const nameOf = (type: Type | undefined): string => type?.name ?? 'a value of another type';

export function constantOf(constant: Constant, type: Type): Outcome {
  const element = type.element as ElementType;
  const value = cast(constant, element);
  return { type, constant: value, computed: true, text: spell(element, value) as string };
}

/** Rewrites a literal as a 64-bit number, which must hold it. */
function fitLiteral(translation: Translation, value: Value, type: Type): Meaning {
  const { tokens } = translation;
  const { constant, choices } = value;
  if (choices) {
    for (const choice of choices) fitLiteral(translation, choice, type);
    return { type, computed: true };
  }
  if (constant === undefined || !Number.isFinite(Number(constant)))
    return tokens.refuse(
      value,
      `this constant has no finite ${type.name} value that is known here; compute it in JavaScript and interpolate it, as in \${${type.name}(x)}`,
    );
  if (!isFloat(type) && typeof constant === 'number')
    tokens.refuse(
      value,
      `a float literal is given where ${type.name} is needed; write an integer, or convert to f64 with f64(x)`,
    );
  const { text = '', ...fitted } = constantOf(constant, type);
  if (!isFloat(type) && fitted.constant !== constant)
    tokens.refuse(value, `${constant} is out of the range of ${type.name}`);
  tokens.replace(value, text);
  return fitted;
}

/** Bits pass freely among `vec2u` and the 64-bit types. A computed number does not turn from float to integer so. */
export function coerce(translation: Translation, value: Value, wanted: Type | undefined): Meaning {
  const { type, perWord, computed } = value;
  if (!wanted || !type || type === wanted) return value;
  if (isWideScalar(wanted)) {
    if (isLiteral(value)) return fitLiteral(translation, value, wanted);
    if (perWord)
      translation.tokens.refuse(
        value,
        `${perWord} treats a 64-bit number as two words, so its result is no ${wanted.name}; combine its .x and .y`,
      );
  }
  const isMismatch =
    isWideScalar(type) && isWideScalar(wanted)
      ? computed && isFloat(type) !== isFloat(wanted)
      : isScalar(type) && isScalar(wanted) && (type.wide ?? wanted.wide);
  if (isMismatch)
    translation.tokens.refuse(
      value,
      `${type.name} is given where ${wanted.name} is needed; convert it, as in ${wanted.name}(x)`,
    );
  return value;
}

export function convert(translation: Translation, type: Type, args: readonly Value[]): Outcome | undefined {
  const { tokens } = translation;
  const wide = args.find((arg) => isWideScalar(arg.type));
  if (wide && (type.item?.lanes ?? (type.lanes && type.item?.name === 'f32')))
    tokens.refuse(
      wide,
      `${type.name} would take the words of ${nameOf(wide.type)} for two numbers; convert it with f32(x)`,
    );
  if (args.length !== 1 || !isScalar(type) || !(type.wide ?? wide)) return undefined;
  const [value] = args;
  const { constant, type: from } = value;
  if (from === type) return { type, constant, computed: value.computed };
  if (isAbstract(from) && constant !== undefined && Number.isFinite(Number(constant))) {
    const isTruncated = typeof constant === 'number' && !isFloat(type);
    return constantOf(isTruncated ? saturate(constant, type) : constant, type);
  }
  if (isLiteral(value)) return fitLiteral(translation, value, type);
  // A `vec2u` holds the bits.
  if (from?.lanes === 2 && from.item?.name !== 'f32') return { type };
  if (!from?.element || !isScalar(from))
    return tokens.refuse(
      value,
      `${type.name}(…) takes a number whose type is clear; name that type, as in ${type.name}(f32(x))`,
    );
  return { type, computed: true, callee: new Conversion(from.element, type.element as ElementType) };
}

/** As `convert` does, a float stops at the ends of an integer type. */
function saturate(constant: number, { element }: Type): Constant {
  const { lowest, highest } = element?.traits.order as { lowest: bigint; highest: bigint };
  return constant <= lowest ? lowest : constant >= highest ? highest : constant;
}
