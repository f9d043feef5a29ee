/** The box for the sentence. A copy of its text lies behind it, to give it a height and to carry a mark. */
import { element } from './dom';

export class SentenceBox {
  private readonly copy = element('div', { className: 'copy', ariaHidden: 'true' });
  private readonly input = element('textarea', {
    rows: 1,
    spellcheck: false,
    placeholder: 'Type a sentence',
    ariaLabel: 'Sentence',
  });
  readonly root = element('div', { className: 'sentence' }, element('div', {}, this.copy, this.input));
  /** A text area turns `\r\n` into `\n`, which matters to some grammars. So this is the text until it is edited. */
  private exact = '';

  constructor(changed: () => void) {
    this.input.oninput = () => {
      this.exact = this.input.value;
      this.mark();
      changed();
    };
  }

  get text(): string {
    return this.exact;
  }

  set text(text: string) {
    this.exact = this.input.value = text;
    this.mark();
  }

  focus(): void {
    this.input.focus();
  }

  /** The range counts characters, as the server does. */
  mark(range?: [number, number], className = 'phrase'): void {
    const characters = range ? Array.from(this.exact) : [];
    const part = (start: number, end?: number) => characters.slice(start, end).join('');
    const mark = range && element('mark', { className }, part(...range));
    const parts = range && mark ? [part(0, range[0]), mark, part(range[1])] : [this.exact];
    // The space keeps a last, empty line open.
    this.copy.replaceChildren(...parts, ' ');
    if (className === 'fault' && document.activeElement !== this.input)
      mark?.scrollIntoView({ block: 'nearest' });
  }
}
