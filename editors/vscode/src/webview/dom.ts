/** Builds elements. A string always becomes a text node. */

type Child = Node | string;

export function element<K extends keyof HTMLElementTagNameMap>(
  tag: K,
  properties: Partial<HTMLElementTagNameMap[K]> = {},
  ...children: Child[]
): HTMLElementTagNameMap[K] {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export function button(text: string, title: string, onclick: () => void): HTMLButtonElement {
  return element(
    'button',
    { type: 'button', title, onclick, ariaLabel: /\w/.test(text) ? null : title },
    text,
  );
}

/** Buttons of which one is pressed. */
export class Switch<T extends string> {
  readonly root = element('div', { className: 'switch', role: 'group' });
  private readonly buttons = new Map<T, HTMLButtonElement>();

  constructor(options: [value: T, text: string, title: string][], choose: (value: T) => void) {
    for (const [value, text, title] of options)
      this.buttons.set(
        value,
        button(text, title, () => choose(value)),
      );
    this.root.append(...this.buttons.values());
  }

  press(chosen: T): void {
    for (const [value, each] of this.buttons) each.ariaPressed = String(value === chosen);
  }
}
