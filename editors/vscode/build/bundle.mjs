// Builds all that the extension ships, but the server, into dist/.
import { mkdir, rm, writeFile } from 'node:fs/promises';
import { build } from 'esbuild';
import { languageFiles } from './languages.mjs';

await rm('dist', { recursive: true, force: true });
const common = { bundle: true, outdir: 'dist', target: 'es2022', logLevel: 'warning' };
await build({ ...common, entryPoints: ['src/extension.ts'], platform: 'node', external: ['vscode'] });
await build({
  ...common,
  entryPoints: ['parse.ts', 'diagram.ts', 'style.css'].map((name) => `src/webview/${name}`),
});

await mkdir('dist/languages');
for (const [name, contents] of languageFiles()) {
  await writeFile(`dist/languages/${name}`, JSON.stringify(contents));
}
