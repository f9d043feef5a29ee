// Photographs each view in each theme, to be judged by eye: node test/screenshots.mjs FOLDER [GRAMMAR SENTENCE]
// It needs what `scripts/test-vscode` sets up, with CODE_SERVER naming the folder of code-server.
import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { Editor } from './editor.mjs';

const ENGLISH = join(import.meta.dirname, '../../../grammars/english.cfg');
const THEMES = {
  light: 'Default Light Modern',
  dark: 'Default Dark Modern',
  contrast: 'Default High Contrast',
};
const [folder, path = ENGLISH, sentence = 'she saw the owl with a telescope'] = process.argv.slice(2);

const editor = new Editor();
try {
  const name = basename(path);
  // Without its leave to be ambiguous, the grammar shows the warning too.
  const grammar = readFileSync(path, 'utf8').replace(/.*@allow-file.*\n/, '');
  await editor.start({ files: { [name]: grammar, [`${name}.samples`]: `@reject ${sentence}\n` } });
  await editor.run('View: Toggle Primary Side Bar Visibility');
  for (const [theme, title] of Object.entries(THEMES)) {
    const { page, panel } = editor;
    const take = async (view, selector) => {
      await panel.locator(selector).first().waitFor();
      await page.mouse.move(0, 0);
      await page.waitForTimeout(800);
      await page.screenshot({ path: join(folder, `${view}-${theme}.png`) });
    };
    await editor.configure({ 'workbench.colorTheme': title });
    await editor.open(name);
    await editor.status(/ambiguous|undecided/).waitFor();
    await editor.run('Leftcorner: Open Parse Panel');
    await panel.getByRole('textbox').fill(sentence);
    await take('trees', '.node');
    await panel.getByRole('button', { name: 'Forest' }).click();
    await take('forest', '[aria-label="Shared forest"]');
    await panel.getByRole('button', { name: 'Trace' }).click();
    await take('trace', '.trace');
    await panel.getByRole('textbox').fill(sentence.replace(/ /, ' nonsense '));
    await take('rejected', '.expected');
    await editor.clear();
    await editor.open(name);
    await editor.goTo(12);
    await editor.run('Leftcorner: Show Railroad Diagram');
    await take('railroad', '.figure');
    await panel.getByRole('button', { name: 'Left corners' }).click();
    await take('corners', '.frame');
    await editor.clear();
    await editor.open(name);
    await editor.run('Testing: Focus on Test Explorer View');
    const tests = page.getByRole('treeitem', { name: new RegExp(`^${name}`) }).first();
    if ((await tests.getAttribute('aria-expanded')) !== 'true') await tests.click();
    await editor.run('Test: Run All Tests');
    await page.waitForTimeout(1500);
    await page.screenshot({ path: join(folder, `samples-${theme}.png`) });
    await editor.run('View: Toggle Primary Side Bar Visibility');
    await editor.clear();
  }
} finally {
  await editor.stop();
}
