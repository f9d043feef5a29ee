/** The page of the parse panel. */
import type { Drawn, FromParsePage, ToParsePage } from '../messages';
import { debounced } from '../timing';
import { button, element, Switch } from './dom';
import { listen, post } from './host';
import { Pane } from './pane';
import { SentenceBox } from './sentenceBox';
import { failure, summary } from './summary';

type Mode = 'trees' | 'forest' | 'trace';

let mode: Mode = 'trees';
let start: string | undefined;

const tell = (message: FromParsePage) => post({ type: 'own', message });
const askSoon = debounced(60, ask);
const box = new SentenceBox(() => {
  startOver();
  askSoon();
});
const [left, right] = [1, 2].map((reading) => new Pane(reading, ask, (range) => box.mark(range))) as [
  Pane,
  Pane,
];
const panes = element('main', { className: 'panes' }, left.root, right.root);
const status = element('div', { className: 'status', role: 'status' });
const grammar = button('grammar', 'Choose another grammar', () => tell({ type: 'chooseGrammar' }));
const starts = element('select', { ariaLabel: 'Start rule' });
const modes = new Switch<Mode>(
  [
    ['trees', 'Trees', 'One reading, or two with their difference marked'],
    ['forest', 'Forest', 'All readings at once, sharing what they have in common'],
    ['trace', 'Trace', 'The steps by which the parser finds a reading'],
  ],
  (chosen) => {
    modes.press((mode = chosen));
    left.reset();
    ask();
  },
);

starts.onchange = () => {
  start = starts.value || undefined;
  tell({ type: 'startChosen', start });
  startOver();
  ask();
};

function startOver(): void {
  left.reset(1);
  right.reset(2);
}

function ask(): void {
  const readings = (mode === 'trees' ? [left, right] : [left]).map(({ reading, folds }) => ({
    reading,
    folds,
  }));
  const wanted = mode === 'forest' ? { forest: { folds: left.folds } } : { readings };
  document.body.ariaBusy = 'true';
  tell({
    type: 'draw',
    question: { text: box.text, start },
    wanted,
    trace: mode === 'trace' ? left.reading : undefined,
  });
}

let offered = '';

function offerStarts(rules: string[], usual: string): void {
  const names = start && !rules.includes(start) ? [start, ...rules] : rules;
  // Replacing the options would close the list while the user has it open.
  if (offered !== JSON.stringify([names, usual])) {
    offered = JSON.stringify([names, usual]);
    starts.replaceChildren(new Option(usual, ''), ...names.map((name) => new Option(name, name)));
  }
  starts.value = start ?? '';
}

/** Side by side, unless the trees would be much larger one above the other. */
function arrange(): void {
  const { clientWidth: width, clientHeight: height } = panes;
  const bar = 32;
  const scale = (across: number, down: number) =>
    Math.min(...[left, right].map((it) => it.viewport.fitting(across, down - bar)));
  const beside = scale(width / 2, height);
  panes.classList.toggle('stacked', beside < 0.8 && scale(width, height / 2) > beside);
}

function show(drawn: Drawn, trace: string | undefined): void {
  const count = drawn.trees === 'infinite' ? Infinity : Number(drawn.trees);
  // An edit of the grammar may have taken a reading away.
  if (count > 0 && (left.reading > count || right.reading > Math.max(count, 2))) {
    startOver();
    ask();
    return;
  }
  const { error, pictures } = drawn;
  const showsFirstTwo = mode !== 'trees' || (left.reading === 1 && right.reading === 2);
  offerStarts(drawn.rules, start ? '(default)' : `${drawn.start} (default)`);
  if (error && box.text === '')
    status.replaceChildren(element('p', { className: 'remark' }, 'The trees appear here as you type.'));
  else status.replaceChildren(...summary(drawn, showsFirstTwo));
  box.mark(
    error && box.text !== '' ? [error.offset, error.offset + Array.from(error.found).length] : undefined,
    'fault',
  );
  left.show(pictures[0], count, trace);
  right.show(pictures[1], count);
  arrange();
}

modes.press(mode);
new ResizeObserver(arrange).observe(panes);
document.body.append(
  element('div', { className: 'bar' }, grammar, element('label', {}, 'from', starts), modes.root),
  box.root,
  status,
  panes,
);

listen((message: ToParsePage) => {
  if (message.type === 'ask') {
    grammar.textContent = message.grammar;
    start = message.question.start ?? undefined;
    box.text = message.question.text ?? box.text;
    modes.press((mode = 'trees'));
    if (message.focus) box.focus();
    startOver();
    ask();
  } else if (message.type === 'stale') {
    askSoon();
  } else if (message.type === 'failure') {
    document.body.ariaBusy = 'false';
    status.replaceChildren(...failure(message.message));
    if (start && starts.value !== start) offerStarts([], '(default)');
    for (const pane of [left, right]) pane.show(undefined, 0);
  } else if (message.text === box.text) {
    document.body.ariaBusy = 'false';
    show(message.drawn, message.trace);
  }
});
