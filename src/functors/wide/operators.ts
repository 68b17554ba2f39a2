/** Decides what an operator, or one of WGSL's functions, means when an operand is 64-bit. */
import { show } from '../../core/errors.js';
import type { ElementType } from '../../types/element-type.js';
import { bool, u32 } from '../../types/scalars.js';
import { Conversion } from '../convert.js';
import {
  type Translation,
  type Meaning,
  type Outcome,
  type Type,
  typeOf,
  type Value,
  vectorOf,
} from '../typing/meanings.js';
import { fold } from './constants.js';
import { coerce, constantOf, isFloat, isLiteral, isWideScalar, nameOf } from './conversions.js';
import { componentwise, functionFor, isDefined } from './functions.js';

const COMPARISON = /^([=!]=|[<>]=?)$/;
const EQUALITY = /^[=!]=$/;
const SHIFT = /^(<<|>>)$/;
const PER_WORD = /^(\w+Bits?|count\w+Zeros)$/;

type WideType = Type & { readonly element: ElementType; readonly wide: ElementType };

export function operate(
  translation: Translation,
  written: string,
  operands: readonly Value[],
  asVector = false,
): Outcome {
  const { tokens } = translation;
  if (written === 'workgroupUniformLoad') return { type: operands[0].type };
  const onWords = wordOperation(written, operands, asVector);
  if (onWords) return onWords;

  const operation = written === '-' && operands.length === 1 ? 'negate' : written;
  const numbers = operation === 'select' ? operands.slice(0, 2) : operands;
  const widest =
    numbers.find(({ type }) => type?.wide && type.members) ?? numbers.find(({ type }) => type?.wide);
  if (!widest) return {};
  const type = widest.type as WideType;
  const scalar = typeOf(type.wide);
  const isComplex = type.element.traits.kind === 'complex';
  if (!isDefined(operation, type.wide) || (isComplex && !/^([-+*/]|[=!]=|negate|select)$/.test(operation))) {
    const remedy = isComplex
      ? 'work on its .x and .y'
      : `convert it, as in ${isFloat(type) ? 'f32' : 'f64'}(x), or work on its words, .x and .y`;
    tokens.refuse(widest, `'${written}' is not defined for ${type.name}; ${remedy}`);
  }
  const fitted = numbers.map((operand, k): Meaning => {
    if (k === 1 && SHIFT.test(operation)) return fitCount(translation, operand, type);
    if (isLiteral(operand)) return coerce(translation, operand, scalar);
    if (operand.type === type || operand.type === scalar) return operand;
    const remedy =
      operand.type?.lanes === 2 && !type.members
        ? `write ${scalar.name}(w) for the number with those bits, or vec2u(x) to work on the words`
        : `convert one of them, as in ${scalar.name}(x)`;
    return tokens.refuse(
      operand,
      `'${written}' cannot mix ${type.name} and ${nameOf(operand.type)}; ${remedy}`,
    );
  });

  const result = COMPARISON.test(operation) ? typeOf(bool) : type;
  if (type.members) return composite(translation, operation, type, operands, fitted);
  if (operation === 'select') return { type, computed: fitted.some(({ computed }) => computed) };
  const constant = fold(written, fitted);
  if (constant !== undefined) return constantOf(constant, type);
  return { type: result, computed: true, callee: functionFor(operation, type.element) };
}

/** What WGSL does to the two words as they are, where that is what the code means. */
function wordOperation(
  operation: string,
  operands: readonly Value[],
  asVector: boolean,
): Outcome | undefined {
  const numbers = operation === 'select' ? operands.slice(0, 2) : operands;
  const words = vectorOf(typeOf(u32), 2);
  const wide = numbers.map(({ type }) => type).filter(isWideScalar);
  if (wide.length === 0) return undefined;
  if (PER_WORD.test(operation)) return { type: words, perWord: operation };
  if (SHIFT.test(operation)) return operands[1].type?.lanes ? { type: words } : undefined;
  // An operand of unknown type is left to the compiler, which takes only a vector beside a vector.
  if (!numbers.every(({ type }) => !type || type.lanes === 2 || isWideScalar(type))) return undefined;
  const hasVector = wide.length < numbers.length;
  if (COMPARISON.test(operation)) {
    const isOnWords = EQUALITY.test(operation) ? asVector || hasVector : asVector && hasVector;
    return isOnWords ? { type: vectorOf(typeOf(bool), 2) } : undefined;
  }
  const isMixed = wide.some(isFloat) && !wide.every(isFloat);
  if (!/^[&|^~]$/.test(operation) && (operation !== 'select' || isMixed)) return undefined;
  const type = wide.find(isFloat) ?? wide[0];
  const constant = hasVector ? undefined : fold(operation, operands);
  if (type && constant !== undefined) return constantOf(constant, type);
  return {
    type,
    computed: numbers.some(({ computed }) => computed) && (operation === 'select' || !isFloat(type)),
  };
}

/** Makes a shift's count a 64-bit integer. */
function fitCount(translation: Translation, count: Value, shifted: WideType): Meaning {
  const { tokens } = translation;
  const { type, constant } = count;
  const scalar = typeOf(shifted.wide);
  if (constant !== undefined && (constant < 0 || constant > 63))
    tokens.refuse(count, `a 64-bit number cannot be shifted by ${constant}; use 0 to 63`);
  if (isLiteral(count)) return coerce(translation, count, scalar);
  if (type === shifted || (isWideScalar(type) && !isFloat(type))) return count;
  if (type && type.name !== 'u32' && type.name !== 'i32')
    tokens.refuse(
      count,
      `a shift's count is an integer, but this one is ${type.name}; convert it, as in u32(n)`,
    );
  tokens.wrap(count, 'vec2u(u32(', '), 0u)');
  return { type: scalar, constant };
}

/** An operation on a vector or a complex number of 64-bit numbers. */
function composite(
  translation: Translation,
  operation: string,
  type: WideType,
  operands: readonly Value[],
  fitted: readonly Meaning[],
): Outcome {
  const { element, wide, members } = type;
  const lanes = members?.size ?? 0;
  const isWhole = fitted.map((operand) => operand.type === type);
  const isComparison = COMPARISON.test(operation);
  const scales = operation === '*' ? isWhole.includes(false) : operation === '/' && !isWhole[1];
  if (element.traits.kind === 'complex' && operation !== 'select' && !scales) {
    isWhole.forEach((whole, k) => {
      if (!whole)
        translation.tokens.wrap(operands[k], `${translation.out.text(new Conversion(wide, element))}(`, ')');
    });
    return {
      type: isComparison ? typeOf(bool) : type,
      computed: true,
      callee: functionFor(operation, element),
    };
  }
  const bools = vectorOf(typeOf(bool), lanes);
  const parameters = operands.map((operand, k) => {
    if (k < fitted.length) return { wgsl: isWhole[k] ? element : wide, hasComponents: isWhole[k] };
    const hasComponents = operand.type?.lanes !== undefined;
    return { wgsl: hasComponents ? bools.name : bool, hasComponents };
  });
  const callee = componentwise(
    functionFor(operation, wide),
    parameters,
    lanes,
    isComparison ? bools.name : element,
  );
  return { type: isComparison ? bools : type, computed: true, callee };
}

/** Built-in functors that give the same bits for `i64` and `u64`. */
const IGNORES_SIGN = /plus|minus|multiplies|bit|qualTo|project/;

export function genericType(
  translation: Translation,
  callee: Value,
  args: readonly Value[],
): Type | undefined {
  const { tokens, defaultType, declared } = translation;
  const name = show(callee.generic);
  const numbers = name.startsWith('shift') ? args.slice(0, 1) : args;
  const types = numbers.flatMap(({ type }) => (type?.wide ? [type] : []));
  const [first, second = first] = types;
  if (types.length > 0) {
    const agree =
      first === second ||
      (isWideScalar(first) &&
        isWideScalar(second) &&
        (/bit/.test(name) || (!isFloat(first) && !isFloat(second) && IGNORES_SIGN.test(name))));
    if (!agree)
      tokens.refuse(
        callee,
        `${name} is given both ${first.name} and ${second.name}; convert one of them, as in ${first.name}(x)`,
      );
    // Only integers have bitwise functors, which work on any 64 bits.
    const isBitwise = /bit|shift/.test(name) && isWideScalar(first);
    return (
      (isBitwise
        ? [first, second, defaultType].find((type) => isWideScalar(type) && !isFloat(type))
        : undefined) ?? first
    );
  }
  // Bare words stand for the default type, unless the code has another 64-bit type that they could be.
  const areWords =
    numbers.every(({ type }) => !type?.element) && numbers.some(({ type }) => !type || type.lanes);
  const rival = declared
    .flatMap(wideScalarsIn)
    .find(
      (type) => type !== defaultType && (isFloat(type) || isFloat(defaultType) || !IGNORES_SIGN.test(name)),
    );
  if (areWords && rival && (isWideScalar(defaultType) || defaultType?.name === 'vec2(u32)'))
    tokens.refuse(
      callee,
      `${name} is given words that could be ${nameOf(defaultType)} or ${rival.name}; name the type, as in ${name}.of(${rival.name})`,
    );
  return undefined;
}

function wideScalarsIn(type: Type | undefined): Type[] {
  if (type?.members) return [...type.members.values()].flatMap(wideScalarsIn);
  if (type?.wide) return [type];
  return type?.item ? wideScalarsIn(type.item) : [];
}
