/** What became of a sentence, in words. */
import type { Drawn, Refusal } from '../messages';
import { element } from './dom';

const MOST_EXPECTED = 2000;

export function failure(message: string): Node[] {
  return [element('p', { className: 'rejected' }, message)];
}

function rejection({ found, unknown, expected, end_expected, message }: Refusal): Node[] {
  // With nothing to list, the server's message says why.
  if (expected.length === 0 && !end_expected) return failure(`Rejected: ${message}`);
  const word = element('code', {}, found);
  const what =
    found === ''
      ? ['the sentence ends too soon']
      : unknown
        ? [word, ' is not in the grammar']
        : [word, ' cannot stand here'];
  // A short list is best in the grammar's order, and a long one where a word can be looked up.
  const ordered = expected.length > 30 ? [...expected].sort() : expected;
  const more = expected.length - MOST_EXPECTED;
  const items = [
    ...ordered.slice(0, MOST_EXPECTED).map((name) => element('code', {}, name)),
    ...(more > 0 ? [`and ${more} more`] : []),
    ...(end_expected ? ['the end of the sentence'] : []),
  ];
  return [
    element('p', { className: 'rejected' }, 'Rejected: ', ...what),
    element('p', {}, 'Expected there:'),
    element('ul', { className: 'chips expected' }, ...items.map((item) => element('li', {}, item))),
  ];
}

function count(trees: string): string {
  if (trees === 'infinite') return 'Infinitely many trees';
  if (trees.length > 24)
    return `About ${trees.slice(0, 1)}.${trees.slice(1, 3)} × 10^${trees.length - 1} trees`;
  return trees === '1' ? '1 tree' : `${BigInt(trees).toLocaleString('en')} trees`;
}

/** The server says where the first two readings part, so that shows only with them. */
export function summary({ trees, error, ambiguity }: Drawn, showsFirstTwo: boolean): Node[] {
  if (error) return rejection(error);
  const heading = element(
    'p',
    {},
    element('strong', { className: trees === '1' ? 'single' : 'several', title: trees }, count(trees)),
  );
  if (!ambiguity || !showsFirstTwo) return [heading];
  heading.append(
    trees === '2' ? ', which part at ' : '; the first two part at ',
    element('code', {}, ambiguity.rule),
  );
  return [
    heading,
    element('ol', { className: 'parting' }, ...ambiguity.readings.map((line) => element('li', {}, line))),
  ];
}
