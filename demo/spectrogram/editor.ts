import {
  type Context,
  type ElementType,
  f32,
  type F32,
  type Functor,
  functor,
  transform,
  u32,
  type U32,
  zip,
} from 'impulse-gpu';
import { find, messageOf } from '../panel.js';

/** Gives the latest functor that compiled, if one has. */
export type Editor<T extends ElementType> = () => Promise<Functor<[T, U32], F32> | undefined>;

/** The library never makes code of a string by itself. An editor means to, so it passes its text as a template's. */
function asTemplate(text: string): TemplateStringsArray {
  return Object.assign([text], { raw: [text] });
}

/** The functor `(name: type, i: u32) -> f32` whose body is in `element`. A compiler's error is shown under it. */
export function createEditor<T extends ElementType>(
  gpu: Context,
  element: HTMLElement,
  name: string,
  type: T,
): Editor<T> {
  const [area, error] = [find(element, 'textarea', HTMLTextAreaElement), find(element, 'pre', HTMLElement)];
  const [input, output] = [zip(gpu.vector<ElementType>(type, 1), gpu.vector(u32, 1)), gpu.vector(f32, 1)];
  let tried: string | undefined;
  let compiled: Functor<[T, U32], F32> | undefined;

  return async () => {
    if (area.value === tried) return compiled;
    tried = area.value;
    try {
      const edited = functor({ [name]: type, i: u32 }, f32)(asTemplate(tried)) as Functor<
        [ElementType, U32],
        F32
      >;
      // A kernel of its own compiles far sooner than the FFT, and tells which editor is at fault.
      await gpu.warmUp(() => {
        transform(input, output, edited);
      });
      compiled = edited;
      error.textContent = '';
    } catch (failure) {
      error.textContent = messageOf(failure);
    }
    return compiled;
  };
}
