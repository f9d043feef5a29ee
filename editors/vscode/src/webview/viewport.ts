/** Shows one of the server's pictures, to be panned, zoomed and walked through by mouse or keys. */
import { button, element } from './dom';
import { post } from './host';

/** A picture starts no smaller than this, or its text could not be read. */
const LEGIBLE = 0.6;
const LARGEST_FIT = 1.15;
const ITEMS = '.node, .nonterminal';

export interface Listener {
  fold?(key: string, folded: boolean): void;
  /** The characters of the sentence under the node that is pointed at. */
  point?(range?: [number, number]): void;
}

/** The picture's own style is for other viewers. The page has the theme's, and allows no other. */
function parsed(svg: string): SVGSVGElement {
  const bare = svg.replace(/<style>[^<]*<\/style>/, '');
  const root = new DOMParser().parseFromString(bare, 'image/svg+xml').documentElement;
  return document.importNode(root, true) as Element as SVGSVGElement;
}

function itemAt(event: Event): SVGElement | null {
  return event.target instanceof Element ? event.target.closest<SVGElement>(ITEMS) : null;
}

/** In a dense graph, this is the only way to follow a node's edges. */
function lightEdges(root: Element, item: Element | null): void {
  for (const edge of root.querySelectorAll('.lit')) edge.classList.remove('lit');
  const figure = item?.closest('.figure');
  if (!item || !figure) return;
  const place = [...figure.querySelectorAll('.node')].indexOf(item);
  for (const edge of figure.querySelectorAll(`[data-ends~="${place}"]`)) edge.classList.add('lit');
}

export class Viewport {
  readonly root = element('div', { className: 'viewport', tabIndex: 0, role: 'group' });
  readonly tools = element(
    'span',
    { className: 'tools' },
    button('−', 'Zoom out (-)', () => this.zoom(this.scale / 1.25)),
    button('+', 'Zoom in (+)', () => this.zoom(this.scale * 1.25)),
    button('Fit', 'Show all of it (0)', () => this.zoom(this.fitting())),
  );
  private source = '';
  private svg?: SVGSVGElement;
  private scale = 1;
  /** Until the user zooms or folds, the picture follows the size of the window. */
  private isAutomatic = true;
  private wasDragged = false;

  constructor(private readonly listener: Listener = {}) {
    const { root } = this;
    root.onclick = (event) => this.click(event);
    root.onkeydown = (event) => this.key(event);
    root.onpointerdown = () => (this.wasDragged = false);
    root.onpointermove = (event) => this.drag(event);
    root.addEventListener('wheel', (event) => this.wheel(event), { passive: false });
    for (const type of ['pointerover', 'focusin'])
      root.addEventListener(type, (event) => this.point(itemAt(event)));
    for (const type of ['pointerleave', 'focusout']) root.addEventListener(type, () => this.point(null));
    new ResizeObserver(() => this.settle()).observe(root);
  }

  /** The scale at which all of the picture would fit in so much room. */
  fitting(width = this.root.offsetWidth, height = this.root.offsetHeight): number {
    const box = this.svg?.viewBox.baseVal;
    return box ? Math.min((width - 4) / box.width, (height - 4) / box.height, LARGEST_FIT) : LARGEST_FIT;
  }

  /** Forgets the user's zoom, since the next picture is of something else. */
  reset(): void {
    this.isAutomatic = true;
  }

  show(svg: string): void {
    if (svg === this.source) return;
    const focused = this.root.contains(document.activeElement)
      ? (document.activeElement as SVGElement)
      : undefined;
    const before = focused?.getBoundingClientRect();
    const { scrollLeft, scrollTop } = this.root;
    this.source = svg;
    this.svg = parsed(svg);
    this.root.ariaLabel = this.svg.ariaLabel;
    for (const item of this.svg.querySelectorAll<SVGElement>(ITEMS)) {
      item.tabIndex = -1;
      item.role = 'button';
      if (item.dataset.fold) item.ariaExpanded = String(!item.classList.contains('folded'));
    }
    this.resize();
    this.root.replaceChildren(this.svg);
    this.root.scrollTo(scrollLeft, scrollTop);
    this.settle();
    if (focused && before) this.refocus(focused.dataset.fold, before);
  }

  /** A node that was folded stays where it was, as far as scrolling can see to that. */
  private refocus(key: string | undefined, before: DOMRect): void {
    const again = this.items().find((it) => key !== undefined && it.dataset.fold === key);
    (again ?? this.root).focus({ preventScroll: true });
    const after = again?.getBoundingClientRect() ?? before;
    this.root.scrollBy(after.x + after.width / 2 - before.x - before.width / 2, after.y - before.y);
  }

  private items(): SVGElement[] {
    return [...this.root.querySelectorAll<SVGElement>(ITEMS)];
  }

  private resize(): void {
    if (!this.svg) return;
    const { width, height } = this.svg.viewBox.baseVal;
    Object.assign(this.svg.style, { width: `${width * this.scale}px`, height: `${height * this.scale}px` });
  }

  private settle(): void {
    if (!this.isAutomatic) return;
    const whole = this.fitting();
    this.scale =
      whole >= LEGIBLE
        ? whole
        : Math.max(LEGIBLE, Math.min(1, this.fitting(this.root.clientWidth - 12, Infinity)));
    this.resize();
    const heart = this.root.querySelector('.node.different, .chosen') ?? this.root.querySelector('.node');
    if (!heart) {
      this.root.scrollTo(0, 0);
      return;
    }
    const [box, frame] = [heart.getBoundingClientRect(), this.root.getBoundingClientRect()];
    this.root.scrollBy(box.x + box.width / 2 - frame.x - frame.width / 2, box.y - frame.y - frame.height / 3);
  }

  /** What is at the given point of the window, or else in the middle, stays there. */
  private zoom(scale: number, about?: { x: number; y: number }): void {
    if (!this.svg) return;
    const frame = this.root.getBoundingClientRect();
    const { x, y } = about ?? { x: frame.x + frame.width / 2, y: frame.y + frame.height / 2 };
    const before = this.svg.getBoundingClientRect();
    this.isAutomatic = false;
    this.scale = Math.min(4, Math.max(0.02, scale));
    this.resize();
    const after = this.svg.getBoundingClientRect();
    const growth = after.width / before.width;
    this.root.scrollBy(after.x + (x - before.x) * growth - x, after.y + (y - before.y) * growth - y);
  }

  private wheel(event: WheelEvent): void {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    this.zoom(this.scale * Math.exp(-event.deltaY / 400), event);
  }

  private drag(event: PointerEvent): void {
    if (event.buttons !== 1 || event.pointerType === 'touch') return;
    this.wasDragged ||= Math.hypot(event.movementX, event.movementY) > 2;
    this.root.scrollBy(-event.movementX, -event.movementY);
  }

  private point(item: SVGElement | null): void {
    lightEdges(this.root, item);
    const { start, end } = item?.dataset ?? {};
    this.listener.point?.(start && end ? [Number(start), Number(end)] : undefined);
  }

  private click(event: MouseEvent): void {
    const item = itemAt(event);
    if (!item || this.wasDragged) return;
    if ((event.target as Element).closest('.toggle, .note') || !item.dataset.target) this.fold(item);
    else this.go(item, false);
  }

  private go(item: SVGElement, focus: boolean): void {
    if (item.dataset.target) post({ type: 'go', target: Number(item.dataset.target), focus });
  }

  private fold(item: SVGElement): void {
    if (!item.dataset.fold) return;
    item.focus({ preventScroll: true });
    this.isAutomatic = false;
    this.listener.fold?.(item.dataset.fold, !item.classList.contains('folded'));
  }

  /** Moves the focus to the nearest node in a direction. */
  private walk(from: SVGElement | null, right: number, down: number): void {
    const centre = (item: Element) => {
      const { x, y, width, height } = (item.querySelector('rect') ?? item).getBoundingClientRect();
      return { x: x + width / 2, y: y + height / 2 };
    };
    const here = from && centre(from);
    let [best, least] = [here ? undefined : this.items()[0], Infinity];
    for (const item of here ? this.items() : []) {
      const there = centre(item);
      const [x, y] = [there.x - (here?.x ?? 0), there.y - (here?.y ?? 0)];
      // Rows count for more than columns, so that the keys keep to a row or go to the next.
      const distance = Math.abs(x) + 8 * Math.abs(y);
      if (x * right + y * down > 1 && distance < least) [best, least] = [item, distance];
    }
    best?.focus();
  }

  private key(event: KeyboardEvent): void {
    const item = itemAt(event);
    const actions: Partial<Record<string, () => void>> = {
      ArrowLeft: () => this.walk(item, -1, 0),
      ArrowRight: () => this.walk(item, 1, 0),
      ArrowUp: () => this.walk(item, 0, -1),
      ArrowDown: () => this.walk(item, 0, 1),
      '+': () => this.zoom(this.scale * 1.25),
      '=': () => this.zoom(this.scale * 1.25),
      '-': () => this.zoom(this.scale / 1.25),
      '0': () => this.zoom(this.fitting()),
      ...(item && { Enter: () => this.go(item, true), ' ': () => this.fold(item) }),
    };
    const action = event.ctrlKey || event.metaKey || event.altKey ? undefined : actions[event.key];
    if (action) event.preventDefault();
    action?.();
  }
}
