import { type Context, type ElementType, field, transform, tuple } from 'impulse-gpu';

/** Text that a test has generated, in the form that a template tag takes. */
export const template = (text: string): TemplateStringsArray => Object.assign([text], { raw: [text] });

/** What `f` gives for each row of arguments. Both are as single values are in JavaScript. */
export async function applied(
  gpu: Context,
  f: unknown,
  argTypes: ElementType[],
  returns: ElementType,
  rows: unknown[][],
): Promise<unknown[]> {
  const input = gpu.vector(tuple(...argTypes), rows as never);
  const output = gpu.vector(tuple(returns), rows.length);
  transform(input, field(output, 0) as never, f as never);
  return (await output.read()).map(([value]) => value);
}
