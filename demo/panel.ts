export function find<T extends Element>(within: ParentNode, selector: string, kind: new () => T): T {
  const element = within.querySelector(selector);
  if (element instanceof kind) return element;
  throw new Error(`The page has no ${selector}.`);
}

export function withText(tag: string, text: string): HTMLElement {
  return Object.assign(document.createElement(tag), { textContent: text });
}

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

export const isPressed = (button: HTMLButtonElement): boolean =>
  button.getAttribute('aria-pressed') === 'true';

export function setPressed(button: HTMLButtonElement, pressed: boolean): void {
  button.setAttribute('aria-pressed', String(pressed));
}

/** One section of the page. Its status and its errors are shown as text, since they quote files and code. */
export class Panel {
  readonly element: HTMLElement;

  constructor(id: string) {
    this.element = find(document, `#${id}`, HTMLElement);
  }

  find<T extends Element>(selector: string, kind: new () => T): T {
    return find(this.element, selector, kind);
  }

  button(name: string): HTMLButtonElement {
    return this.find(`button[name=${name}]`, HTMLButtonElement);
  }

  showStatus(text: string): void {
    this.find('.status', HTMLElement).textContent = text;
  }

  showError(text: string): void {
    this.find('.error', HTMLElement).textContent = text;
  }

  showUnavailable(reason: string): void {
    this.element.classList.add('unavailable');
    this.showStatus(reason);
  }

  /** Runs `action`, and shows what it throws in place of the last error. */
  attempt(action: () => unknown): void {
    this.showError('');
    Promise.resolve()
      .then(action)
      .catch((error: unknown) => {
        this.showError(messageOf(error));
      });
  }

  /** A trigger that runs `action`, and once more afterwards if it was pulled meanwhile. Runs never overlap. */
  coalesced(action: () => Promise<void>): () => void {
    let [isRunning, isWanted] = [false, false];
    const drain = async (): Promise<void> => {
      isRunning = true;
      while (isWanted) {
        isWanted = false;
        await action().catch((error: unknown) => {
          this.showError(messageOf(error));
        });
      }
      isRunning = false;
    };
    return () => {
      isWanted = true;
      if (!isRunning) void drain();
    };
  }

  /** Calls `open` with each file that is chosen, or dropped on the section. */
  onFile(open: (file: File) => Promise<void>): void {
    const { element } = this;
    const input = this.find('input[type=file]', HTMLInputElement);
    const take = (file: File | undefined): void => {
      if (file) this.attempt(() => open(file));
    };
    input.onchange = () => {
      take(input.files?.[0]);
      // So that choosing the same file again is a change.
      input.value = '';
    };
    element.ondragover = (event) => {
      event.preventDefault();
      element.classList.add('dropping');
    };
    element.ondragleave = () => {
      element.classList.remove('dropping');
    };
    element.ondrop = (event) => {
      event.preventDefault();
      element.classList.remove('dropping');
      take(event.dataTransfer?.files[0]);
    };
  }
}
