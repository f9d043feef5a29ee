/** The page of the diagram panel. */
import type { Diagram, DiagramKind, FromDiagramPage, ToDiagramPage } from '../messages';
import { button, element, Switch } from './dom';
import { listen, post } from './host';
import { failure } from './summary';
import { Viewport } from './viewport';

const LEGEND: [className: string, meaning: string][] = [
  ['arrow', 'can begin with'],
  ['dashed', 'after something empty'],
  ['looped', 'left recursive'],
  ['cyclic', 'derives itself'],
];

const viewport = new Viewport();
const status = element('div', { className: 'status' });
const kinds = new Switch<DiagramKind>(
  [
    ['railroad', 'Railroad', 'The rule at the cursor'],
    ['leftCorners', 'Left corners', 'Which rules begin with which'],
  ],
  (kind) => post<FromDiagramPage>({ type: 'own', message: { type: 'kind', kind } }),
);
let subject = '';

function legend(): Node {
  const keys = LEGEND.map(([className, meaning]) =>
    element('li', {}, element('span', { className: `key ${className}` }), meaning),
  );
  return element('ul', { className: 'chips legend' }, ...keys);
}

function users({ users }: Diagram): Node {
  const link = ({ name, target }: Diagram['users'][number]) =>
    button(name, 'Go to this rule', () => post({ type: 'go', target, focus: false }));
  const items = [users.length > 0 ? 'Used by' : 'No other rule uses it.', ...users.map(link)];
  return element('ul', { className: 'chips users' }, ...items.map((item) => element('li', {}, item)));
}

document.body.append(element('div', { className: 'bar' }, kinds.root, viewport.tools), status, viewport.root);

listen((message: ToDiagramPage) => {
  viewport.root.hidden = message.type === 'failure';
  if (message.type === 'failure') {
    status.replaceChildren(...failure(message.message));
    return;
  }
  const { kind, diagram } = message;
  kinds.press(kind);
  status.replaceChildren(kind === 'railroad' ? users(diagram) : legend());
  if (subject !== `${kind} ${diagram.rule}`) viewport.reset();
  subject = `${kind} ${diagram.rule}`;
  viewport.show(diagram.svg);
});
