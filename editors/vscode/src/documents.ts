/** Which documents are grammars. */
import * as vscode from 'vscode';

const OWN = ['cfg', 'yacc', 'antlr', 'lark', 'abnf', 'gbnf', 'ebnf', 'isoebnf', 'samples'];
const SURE_EXTENSIONS = 'y,ypp,yxx,yacc,g4,lark,abnf,gbnf,ebnf,bnf,wsn,isoebnf,iso-ebnf,w3c-ebnf,pcfg,fcfg';
const LANGUAGES = [...OWN.map((name) => `leftcorner-${name}`), 'yacc', 'bison', 'antlr'];
const ANY_GRAMMAR = `**/*.{${SURE_EXTENSIONS},yy,cfg}`;

/** A file's name counts too, since another extension may own its language. */
export const SELECTOR = [
  ...['file', 'untitled'].flatMap((scheme) => LANGUAGES.map((language) => ({ scheme, language }))),
  { scheme: 'file', pattern: `**/*.{${SURE_EXTENSIONS}}` },
];

export function isServed(document: vscode.TextDocument): boolean {
  return vscode.languages.match(SELECTOR, document) > 0;
}

/** The grammar itself, or the one whose side file this is. */
export function grammarOf(uri: vscode.Uri): vscode.Uri {
  return uri.with({ path: uri.path.replace(/\.samples$/i, '') });
}

export function nameOf(uri: vscode.Uri): string {
  return uri.path.slice(uri.path.lastIndexOf('/') + 1);
}

export function activeGrammar(): vscode.Uri | undefined {
  const document = vscode.window.activeTextEditor?.document;
  return document && isServed(document) ? grammarOf(document.uri) : undefined;
}

/** By the first line that is neither blank nor a comment. Most `.cfg` files hold settings. */
function isNltk(text: string): boolean {
  const statement = /^[ \t]*([^#\s].*)/m.exec(text)?.[1] ?? '';
  return /^(%\s*start\b|[^\s=:[]+(\[[^\]]*\])?\s*(->|→))/.test(statement);
}

/** The language for an extension that grammars share with other files or other tools. */
function sharedLanguage(uri: vscode.Uri, text: () => string): string | undefined {
  if (/\.(y|yy|ypp|yxx|yacc)$/i.test(uri.path)) return 'leftcorner-yacc';
  if (/\.g4$/i.test(uri.path)) return 'leftcorner-antlr';
  return /\.cfg$/i.test(uri.path) && isNltk(text()) ? 'leftcorner-cfg' : undefined;
}

/** The manifest claims no shared extension. A file gets our language only if it has no better one. */
export function adoptGrammars(): vscode.Disposable {
  // Each is adopted once, so that the user can choose another language.
  const adopted = new WeakSet<vscode.TextDocument>();
  const adopt = (document: vscode.TextDocument) => {
    if (adopted.has(document) || !['plaintext', 'properties'].includes(document.languageId)) return;
    const language = sharedLanguage(document.uri, () => document.getText(new vscode.Range(0, 0, 2000, 0)));
    if (language) {
      adopted.add(document);
      void vscode.languages.setTextDocumentLanguage(document, language);
    }
  };
  vscode.workspace.textDocuments.forEach(adopt);
  return vscode.Disposable.from(
    vscode.workspace.onDidOpenTextDocument(adopt),
    vscode.workspace.onDidChangeTextDocument((event) => adopt(event.document)),
  );
}

/** The open grammars, and then the others in the workspace. */
export async function findGrammars(): Promise<vscode.Uri[]> {
  const open = vscode.workspace.textDocuments.filter(isServed).map((it) => grammarOf(it.uri));
  const found = new Map(open.map((uri) => [uri.toString(), uri]));
  const files = await vscode.workspace.findFiles(ANY_GRAMMAR, '**/{node_modules,target,.git}/**', 1000);
  for (const uri of files.sort((one, other) => one.path.localeCompare(other.path))) {
    if (!/\.cfg$/i.test(uri.path) || isNltk(await read(uri))) found.set(uri.toString(), uri);
  }
  return [...found.values()];
}

/** A file that cannot be read counts as empty. */
function read(uri: vscode.Uri): Thenable<string> {
  return vscode.workspace.fs.readFile(uri).then(
    (bytes) => Buffer.from(bytes).toString(),
    () => '',
  );
}

/** Fires when what the server knows may have changed: a buffer was edited or dropped, or a file was written. */
export function onGrammarsChanged(listener: () => void): vscode.Disposable {
  const watcher = vscode.workspace.createFileSystemWatcher(`**/*.{${SURE_EXTENSIONS},yy,cfg,samples}`);
  const tell = (document: vscode.TextDocument) => {
    if (isServed(document)) listener();
  };
  return vscode.Disposable.from(
    watcher,
    watcher.onDidChange(listener),
    watcher.onDidCreate(listener),
    watcher.onDidDelete(listener),
    vscode.workspace.onDidChangeTextDocument((event) => tell(event.document)),
    vscode.workspace.onDidOpenTextDocument(tell),
    vscode.workspace.onDidCloseTextDocument(tell),
  );
}
