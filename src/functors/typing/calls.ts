/** Types calls: of functors and ranges, of constructors, and of WGSL's own functions. */
import { ImpulseError, show } from '../../core/errors.js';
import type { Source } from '../../codegen/source.js';
import {
  ABSTRACT_FLOAT,
  ABSTRACT_INT,
  commonType,
  concrete,
  type Translation,
  type Declared,
  type Instantiable,
  isAbstract,
  isScalar,
  type Outcome,
  scalarNamed,
  type FunctionType,
  type Type,
  typeOf,
  type Value,
  vectorOf,
} from './meanings.js';

/** WGSL's functions whose result has the type of their arguments: those for any number, then those for floats. */
const OF_NUMBERS = /^(abs|min|max|clamp|sign)$/;
const OF_FLOATS =
  /^(a?(sin|cos|tan)h?|atan2|ceil|floor|round|trunc|fract|(exp|log)2?|pow|sqrt|inverseSqrt|fma|mix|(smooth)?step|saturate|degrees|radians|normalize|cross|reflect|quantizeToF16)$/;
/** Those whose result has the type of the first argument. */
const OF_FIRST = /^(\w+Bits?|count\w+Zeros|ldexp|workgroupUniformLoad|atomic(?!Compare)\w+)$/;

export const signatureOf = ({ argTypes, returns }: Declared): FunctionType => ({
  parameters: argTypes.map(typeOf),
  returns: returns && typeOf(returns),
});

export function typeCall(translation: Translation, callee: Value, args: readonly Value[]): Outcome {
  if (callee.generic) return callGeneric(translation, callee, callee.generic, args);
  if (callee.signature) return callFunction(translation, callee.signature, args);
  if (callee.isType) return construct(translation, callee.type, args);
  if (callee.builtin === 'bitcast') return { type: callee.type };
  return callee.builtin ? callBuiltin(translation, callee.builtin, args) : {};
}

function callFunction(translation: Translation, signature: FunctionType, args: readonly Value[]): Outcome {
  args.forEach((arg, k) => {
    if (k === 0 && signature.isIndexed) fitIndex(translation, arg);
    else translation.rules?.coerce(translation, arg, signature.parameters[k]);
  });
  return { type: signature.returns };
}

/** A negative index becomes one past the end of any range. */
function fitIndex({ tokens }: Translation, index: Value): void {
  const { type } = index;
  // The `|` refuses a float, which `u32` alone would take.
  if (!type) tokens.wrap(index, 'u32((', ') | 0)');
  else if (type.name === 'i32') tokens.wrap(index, 'u32(', ')');
  else if (type === ABSTRACT_INT && index.last > index.first) tokens.wrap(index, 'u32((', ') & 0xffffffff)');
  else if (type !== ABSTRACT_INT && type.name !== 'u32')
    tokens.refuse(
      index,
      `an index is a u32 or an i32, but this one is ${type.name}; convert it, as in u32(i)`,
    );
}

function callGeneric(
  translation: Translation,
  callee: Value,
  generic: Instantiable,
  args: readonly Value[],
): Outcome {
  const { tokens, rules } = translation;
  const name = show(generic);
  const type = rules?.genericType(translation, callee, args) ?? genericType(translation, callee, args);
  if (!type?.element)
    tokens.refuse(callee, `the arguments do not tell ${name} its type; name it, as in ${name}.of(f32)`);
  let instance: Declared & Source;
  try {
    instance = generic.instantiate(name, type?.element as never);
  } catch (error) {
    if (!(error instanceof ImpulseError)) throw error;
    return tokens.refuse(callee, `${name} is not defined for ${type?.name}`);
  }
  return { ...callFunction(translation, signatureOf(instance), args), callee: instance };
}

/** The declared type of the arguments. WGSL's own `vec2f` may be a complex number or a vector, and so does not count. */
function genericType(
  { tokens, defaultType }: Translation,
  callee: Value,
  args: readonly Value[],
): Type | undefined {
  const declared = args.flatMap(({ type }) => (type?.element ? [type] : []));
  const complex = declared.find(({ element }) => element?.traits.kind === 'complex');
  const other = complex && declared.find((type) => type !== complex && type.lanes === 2);
  const name = show(callee.generic);
  if (other && complex !== defaultType && /multiplies|divides|imum/.test(name))
    tokens.refuse(
      callee,
      `${name} is given both ${complex.name} and ${other.name}; name one, as in ${name}.of(${other.name})`,
    );
  return declared.length === 0 || (defaultType && declared.includes(defaultType)) ? defaultType : declared[0];
}

function construct(translation: Translation, given: Type | undefined, args: readonly Value[]): Outcome {
  const { rules } = translation;
  const converted = given && rules?.convert(translation, given, args);
  if (converted) return converted;
  const type = given && !given.item && !given.members && !given.element ? inferred(given, args) : given;
  const members = type?.members && [...type.members.values()];
  if (!type?.lanes && !isScalar(type))
    args.forEach((arg, k) => rules?.coerce(translation, arg, members?.[k] ?? type?.item));
  return { type };
}

/** The type of `array(…)` or `vec3(…)`, which name no item. */
function inferred(type: Type, args: readonly Value[]): Type {
  const first = args.find((arg) => arg.type?.wide) ?? args.find((arg) => !isAbstract(arg.type));
  if (type.lanes) return vectorOf(first?.type?.item ?? first?.type, type.lanes);
  return type.name === 'array' ? { ...type, item: first?.type } : type;
}

function callBuiltin(translation: Translation, name: string, args: readonly Value[]): Outcome {
  const { rules } = translation;
  if (rules && args.some(({ type }) => type?.wide)) return rules.operate(translation, name, args);
  if (name === 'select') {
    const choices = args.slice(0, 2);
    const areLiterals = choices.every((choice) => isAbstract(choice.type) || choice.choices);
    return { type: concrete(commonType(choices)), choices: areLiterals ? choices : undefined };
  }
  if (OF_NUMBERS.test(name) || OF_FLOATS.test(name)) {
    const type = commonType(args);
    if (!isAbstract(type)) return { type };
    return { type: OF_FLOATS.test(name) ? ABSTRACT_FLOAT : type, constant: rules?.fold(name, args) };
  }
  const first = args.at(0)?.type;
  if (OF_FIRST.test(name)) return { type: isAbstract(first) ? undefined : first };
  if (name === 'dot') return { type: commonType(args)?.item };
  if (/^(length|distance|determinant)$/.test(name)) return { type: scalarNamed('f32') };
  if (name.startsWith('pack')) return { type: scalarNamed('u32') };
  return { type: name === 'all' || name === 'any' ? scalarNamed('bool') : undefined };
}
