/** One reading or the forest, under a bar that steps through the readings. */
import type { Folds, Picture } from '../messages';
import { button, element } from './dom';
import { type Listener, Viewport } from './viewport';

/** The server draws no later one. */
const LAST_READING = 10_000;

export class Pane {
  folds: Folds = {};
  readonly viewport: Viewport;
  readonly root: HTMLElement;
  private last = 1;
  private readonly number = element('input', { type: 'number', min: '1', ariaLabel: 'Reading' });
  private readonly previous = button('‹', 'Previous reading (P)', () => this.choose(this.reading - 1));
  private readonly next = button('›', 'Next reading (N)', () => this.choose(this.reading + 1));
  private readonly stepper = element(
    'span',
    { className: 'tools' },
    'Reading',
    this.previous,
    this.number,
    this.next,
  );
  private readonly remark = element('span', { className: 'remark' });
  private readonly text = element('pre', { className: 'trace', tabIndex: 0 });

  constructor(
    public reading: number,
    private readonly changed: () => void,
    point: Listener['point'],
  ) {
    const fold = (key: string, folded: boolean) => {
      this.folds[key] = folded;
      changed();
    };
    this.viewport = new Viewport({ fold, point });
    const bar = element('div', { className: 'bar' }, this.stepper, this.remark, this.viewport.tools);
    this.root = element('section', { className: 'pane', hidden: true }, bar, this.viewport.root, this.text);
    this.number.onchange = () => this.choose(Math.round(this.number.valueAsNumber) || 1);
    this.root.onkeydown = ({ key, ctrlKey, metaKey, altKey }) => {
      if (!ctrlKey && !metaKey && !altKey && (key === 'n' || key === 'p'))
        this.choose(this.reading + (key === 'n' ? 1 : -1));
    };
  }

  /** Folds and zoom belong to one picture. */
  reset(reading = this.reading): void {
    this.reading = reading;
    this.folds = {};
    this.viewport.reset();
  }

  /** A trace takes the place of the picture. */
  show(picture: Picture | undefined, count: number, trace?: string): void {
    this.root.hidden = !picture;
    if (!picture) return;
    this.last = Math.min(count, LAST_READING);
    this.number.max = String(this.last);
    this.number.value = String(this.reading);
    this.previous.ariaDisabled = String(this.reading <= 1);
    this.next.ariaDisabled = String(this.reading >= this.last);
    this.stepper.hidden = count < 2 || !picture.reading;
    const probability =
      picture.probability == null ? '' : `probability ${picture.probability.toPrecision(3)}`;
    this.remark.textContent = picture.reading
      ? probability
      : 'Each circle is one way to derive the rule above it.';
    this.showTrace(trace ?? '');
    this.text.hidden = trace === undefined;
    this.viewport.root.hidden = this.viewport.tools.hidden = trace !== undefined;
    this.viewport.show(picture.svg);
  }

  /** A stack changes at its end, so a long one wraps within its column rather than out of sight. */
  private showTrace(trace: string): void {
    const column = /^(step.*)stack\n/.exec(trace)?.[1]?.length ?? 0;
    this.text.style.setProperty('--hang', `${String(column + 2)}ch`);
    const steps = document.createDocumentFragment();
    for (const line of trace.split('\n')) steps.append(element('div', {}, line));
    this.text.replaceChildren(steps);
  }

  private choose(reading: number): void {
    this.reset(Math.max(1, Math.min(reading, this.last)));
    this.changed();
  }
}
