// Drives the packaged extension in a real VS Code. `scripts/test-vscode` runs it.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { after, afterEach, before, test } from 'node:test';
import { Editor, eventually } from './editor.mjs';

const MARKUP = '<img/src=x></text>&amp;';
const files = {
  'sum.cfg': "S -> E\nE -> 'k'",
  'many.cfg': "# @trees 5 k + k + k + k\n# @reject k + k\nS -> E\nE -> E '+' E | T\nT -> 'k'\n",
  'list.cfg': "L -> L 'a' | 'a'\n",
  'markup.cfg': `# @accept ${MARKUP}\nS -> '${MARKUP}'\n`,
  'notes.txt': 'k + k + k\nk\n',
  'tool.cfg': '[tool]\nname = a -> b\n',
  'owned.g4': 'grammar owned;\ns : missing ;\n',
  'g.y': "%%\ns : 'a' ;\n",
  'g.lark': 'start: "a"\n',
  'g.abnf': 's = "a"\n',
  'g.gbnf': 'root ::= "a"\n',
  'g.ebnf': 's ::= "a"\n',
  'g.isoebnf': 's = "a" ;\n',
  'g.abnf.samples': '@accept a\n',
};
const otherExtension = {
  name: 'other',
  publisher: 'test',
  version: '1.0.0',
  engines: { vscode: '*' },
  contributes: { languages: [{ id: 'other', aliases: ['Other ANTLR'], extensions: ['.g4'] }] },
};

const editor = new Editor();
const settings = { 'editor.inlayHints.enabled': 'off' };
before(() => editor.start({ files, settings, others: [otherExtension] }));
after(() => editor.stop());
afterEach(() => editor.clear());

const shows = (text) => editor.panel.locator('.status').getByText(text).first().waitFor();
const sentenceBox = () => editor.panel.getByRole('textbox', { name: 'Sentence' });
const labels = (selector) => editor.panel.locator(`${selector} > text:first-of-type`).allTextContents();
const labelsAre = (selector, expected) =>
  eventually(async () =>
    assert.deepEqual(
      (await labels(selector)).map((it) => it.trim()),
      expected,
    ),
  );

async function parse(grammar, sentence) {
  await editor.open(grammar);
  await editor.run('Leftcorner: Open Parse Panel');
  await editor.panel.getByRole('button', { name: grammar }).waitFor();
  await sentenceBox().fill(sentence);
}

test('type an ambiguity, open its trees, fix it, parse a selection and rename a rule', async () => {
  const { page } = editor;
  await editor.open('sum.cfg');
  await editor.status('unambiguous').waitFor();
  await editor.press('Control+End');
  await page.keyboard.type(" | E '+' E");
  await editor.status(/\bambiguous/).waitFor();

  await (await editor.hover('.squiggly-warning')).getByText('Show both trees').click();
  await shows('2 trees');
  assert.equal(await sentenceBox().inputValue(), 'k + k + k');
  await labelsAre('.node.different', ['E', 'E', 'E', 'E']);
  const [left, right] = await Promise.all(
    [0, 1].map((it) => editor.panel.locator('.pane').nth(it).boundingBox()),
  );
  assert.ok(left.y === right.y && left.x + left.width <= right.x, 'the readings are side by side');

  await editor.goTo(2);
  await editor.press('End', 'Backspace');
  await page.keyboard.type("'k'");
  await shows('1 tree');
  await editor.status('unambiguous').waitFor();
  await page.locator('.squiggly-warning').waitFor({ state: 'detached' });

  await page.keyboard.type('\n# try k + k');
  await editor.press(...Array(5).fill('Shift+ArrowLeft'), 'Control+k', 'g');
  await labelsAre('.pane:visible .word', ["'k'", "'+'", "'k'"]);

  await editor.goTo(2);
  await editor.press('F2');
  await page.locator('.rename-box input').fill('Sum');
  await editor.press('Enter');
  await eventually(async () => assert.match(await editor.text(), /^S -> Sum\nSum -> 'k' \| Sum '\+' 'k'\n/));
  await labelsAre('.pane:visible .rule', ['S', 'Sum', 'Sum']);
});

test("the warning's code, a code lens and the status bar all open the panel", async () => {
  await editor.open('many.cfg');
  await editor.page.locator('.codelens-decoration').getByText('show trees').first().click();
  await shows('5 trees');
  await editor.status(/\bambiguous/).click();
  await shows('2 trees');
  await sentenceBox().fill('k');
  await shows('1 tree');
  await (await editor.hover('.squiggly-warning')).locator('a.code-link').click();
  await shows('2 trees');
});

test('the panel steps through readings, draws the forest, and leads to rules', async () => {
  const { panel } = editor;
  await parse('many.cfg', 'k + k + k + k');
  await shows('5 trees');
  const second = panel.locator('.pane').nth(1);
  const seen = new Set(await Promise.all([0, 1].map((it) => shape(panel.locator('.pane').nth(it)))));
  for (const reading of [3, 4, 5]) {
    await second.getByRole('button', { name: 'Next reading' }).click();
    await second.getByRole('group', { name: `Reading ${reading}` }).waitFor();
    seen.add(await shape(second));
  }
  assert.equal(seen.size, 5);

  await panel.getByRole('button', { name: 'Forest' }).click();
  await eventually(async () => assert.equal((await labels('.way')).length, 7));
  await panel
    .locator('.pane:visible .rule', { hasText: "T → 'k'" })
    .first()
    .locator('rect')
    .click({ position: { x: 4, y: 4 } });
  assert.equal(await panel.locator('.edge.lit').count(), 2);
  await editor.page.getByRole('tab', { name: /^many\.cfg/ }).click();
  await editor.status('Ln 5, Col 9').waitFor();
});

function shape(pane) {
  return pane
    .locator('.rule')
    .evaluateAll((all) => all.map((it) => `${it.dataset.start}-${it.dataset.end}`).join());
}

test('a rejection marks the word and lists what was expected, from the chosen start rule', async () => {
  const { panel } = editor;
  await parse('many.cfg', 'k + + k');
  await shows('cannot stand here');
  assert.equal(await panel.locator('mark.fault').textContent(), '+');
  assert.deepEqual(await panel.locator('.expected li').allTextContents(), ["'k'"]);
  await panel.getByLabel('Start rule').selectOption('T');
  await shows('the end of the sentence');
  await panel.getByLabel('Start rule').selectOption('');
  await shows("'k'");
});

test('a large tree folds, pans and zooms, by keys too', async () => {
  const { panel } = editor;
  await parse('list.cfg', 'a '.repeat(300));
  await labelsAre('.folded', ['L']);
  const viewport = panel.locator('.viewport').first();
  const width = async () => (await viewport.locator('svg').boundingBox()).width;
  const [first, box] = [await width(), await viewport.boundingBox()];
  await editor.page.mouse.move(box.x + 20, box.y + 300);
  await editor.page.mouse.down();
  await editor.page.mouse.move(box.x + 20, box.y + 100, { steps: 4 });
  await editor.page.mouse.up();
  assert.ok((await viewport.evaluate((it) => it.scrollTop)) > 100);
  await viewport.press('+');
  assert.ok((await width()) > first);

  await editor.press('ArrowDown', 'Space');
  await labelsAre('.node', ['L']);
  await editor.press('Space');
  await eventually(async () => assert.equal((await labels('.word')).length, 100));
  await editor.press('Enter');
  await editor.status('Ln 1, Col 11').waitFor();
});

test('outside a grammar, the line is parsed and the grammar is asked for once', async () => {
  await editor.open('notes.txt');
  await editor.run('Leftcorner: Parse Selection');
  await editor.pick('many.cfg');
  await shows('2 trees');
  await editor.goTo(2);
  await editor.press('Shift+F10');
  await editor.page.getByRole('menuitem', { name: 'Parse Selection' }).hover();
  await editor.press('Enter');
  await shows('1 tree');
});

test('the diagram follows the cursor, and the left-corner graph shows loops', async () => {
  await editor.open('many.cfg');
  await editor.run('Leftcorner: Show Railroad Diagram');
  await labelsAre('.figure', ['S']);
  await editor.goTo(4);
  await labelsAre('.nonterminal', ['E', 'E', 'T']);
  await editor.panel.locator('.nonterminal').last().click();
  await labelsAre('.terminal', ["'k'"]);
  await editor.panel.getByRole('button', { name: 'Left corners' }).click();
  await labelsAre('.node.looped', ['E']);
  await labelsAre('.node.chosen', ['T']);
});

test('the trace is that of the reading shown', async () => {
  await parse('many.cfg', 'k + k + k');
  await shows('2 trees');
  await editor.panel.getByRole('button', { name: 'Trace' }).click();
  const trace = editor.panel.locator('.trace:visible', { hasText: 'accept' });
  const first = await trace.textContent();
  assert.match(first, /\[T → 'k' \.\]/);
  assert.ok(await trace.evaluate((it) => it.scrollWidth <= it.clientWidth), 'no stack is cut off');
  await editor.panel.getByRole('button', { name: 'Next reading' }).click();
  await eventually(async () => assert.notEqual(await trace.textContent(), first));
});

test('the strategies are compared in a document', async () => {
  await editor.open('many.cfg');
  await editor.run('Leftcorner: Compare Strategies');
  await editor.page.getByRole('tab', { name: /^Strategies for many\.cfg/ }).waitFor();
  await eventually(async () => assert.match(await editor.text(), /^glc .* 2 +6$/m));
});

test('samples run in the Test Explorer', async () => {
  const { page } = editor;
  await editor.open('many.cfg');
  await editor.status(/\bambiguous/).waitFor();
  await editor.run('Testing: Focus on Test Explorer View');
  await page.getByRole('treeitem', { name: /^g\.abnf/ }).waitFor();
  await page.getByRole('treeitem', { name: /^many\.cfg/ }).click();
  await editor.run('Test: Run All Tests');
  await page.getByRole('treeitem', { name: /@trees 5 .*Passed/ }).waitFor();
  await page.getByRole('treeitem', { name: /@reject k \+ k.*Failed/ }).waitFor();
});

test('markup in a grammar or a sentence stays text', async () => {
  await parse('markup.cfg', MARKUP);
  await labelsAre('.word', [`'${MARKUP}'`]);
  await sentenceBox().fill('<b>bold</b>');
  await shows('<b>bold</b>');
  assert.deepEqual(await editor.panel.locator('.expected li').allTextContents(), [`'${MARKUP}'`]);
  assert.equal(await editor.panel.locator('img, b').count(), 0);
  assert.deepEqual(editor.faults, []);

  const ran = await editor.panel.locator('body').evaluate((body) => {
    const script = body.ownerDocument.createElement('script');
    script.textContent = 'document.body.dataset.ran = "yes"';
    body.append(script);
    return body.dataset.ran;
  });
  assert.equal(ran, undefined);
  await eventually(() => assert.equal(editor.faults.length, 1));
});

test('each notation has its language and its comments', async () => {
  for (const [name, language, commented] of [
    ['list.cfg', 'NLTK grammar', '# L'],
    ['g.y', 'Yacc grammar', '// %%'],
    ['g.lark', 'Lark grammar', '// start'],
    ['g.abnf', 'ABNF grammar', '; s'],
    ['g.gbnf', 'GBNF grammar', '# root'],
    ['g.ebnf', 'BNF or EBNF grammar', '/* s'],
    ['g.isoebnf', 'ISO EBNF grammar', '(* s'],
    ['g.abnf.samples', 'Grammar samples', '# @accept'],
  ]) {
    await editor.open(name);
    await editor.status(language).waitFor();
    // Until VS Code has loaded the language's configuration, the key does nothing.
    await eventually(async () => {
      if ((await editor.text()).startsWith(files[name].slice(0, 2))) await editor.press('Control+/');
      assert.equal((await editor.text()).slice(0, commented.length), commented);
    });
  }
});

test("settings files and other extensions' languages are left alone", async () => {
  await editor.open('tool.cfg');
  await editor.open('owned.g4');
  await (await editor.hover('.squiggly-error')).getByText('undefined').first().waitFor();
  assert.ok(await editor.status('Other ANTLR').isVisible());
  await editor.open('tool.cfg');
  await editor.status('Properties').waitFor();
});

test('settings take effect at once, and a missing server says what to do', async () => {
  const lens = editor.page.locator('.codelens-decoration').getByText('show trees').first();
  await editor.open('many.cfg');
  await lens.waitFor();
  await editor.configure({ 'leftcorner.codeLens.samples': false });
  await editor.page.locator('.codelens-decoration').getByText('show a witness').waitFor();
  await lens.waitFor({ state: 'hidden' });
  await editor.configure({ 'leftcorner.path': join(editor.home, 'nothing') });
  await editor.page
    .locator('.notification-toast')
    .getByText(/not found\. Correct the setting leftcorner\.path/)
    .waitFor();
  await editor.page.locator('.squiggly-warning').waitFor({ state: 'detached' });
  await editor.configure({ 'leftcorner.path': '' });
  await editor.page.locator('.squiggly-warning').first().waitFor();
});
