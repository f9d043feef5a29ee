/** Links from an ambiguity warning to its two trees. */
import * as vscode from 'vscode';
import * as lsp from 'vscode-languageclient';
import { SELECTOR } from './documents';
import { fromRange, type Server } from './server';

export const SHOW_WITNESS = 'leftcorner.showWitness';

function link(uri: vscode.Uri, range: vscode.Range): vscode.Uri {
  // VS Code decodes the query once more before it reads it.
  const query = encodeURIComponent(JSON.stringify([uri.toString(), fromRange(range)]));
  return vscode.Uri.from({ scheme: 'command', path: SHOW_WITNESS, query });
}

/** Makes the warning's code a link, in its hover and in the Problems view. */
export function linkWitness(uri: vscode.Uri, diagnostic: vscode.Diagnostic): void {
  if (diagnostic.code === 'ambiguous')
    diagnostic.code = { value: 'ambiguous', target: link(uri, diagnostic.range) };
}

/** Nobody would guess what the link in the code does, so the hover also says it in words. */
export function witnessHovers(): vscode.Disposable {
  return vscode.languages.registerHoverProvider(SELECTOR, {
    provideHover({ uri }, position) {
      const warning = vscode.languages
        .getDiagnostics(uri)
        .find(
          ({ source, code, range }) =>
            source === 'leftcorner' && typeof code === 'object' && range.contains(position),
        );
      if (!warning) return undefined;
      const markdown = new vscode.MarkdownString(`[Show both trees](${link(uri, warning.range).toString()})`);
      markdown.isTrusted = { enabledCommands: [SHOW_WITNESS] };
      return new vscode.Hover(markdown, warning.range);
    },
  });
}

export async function showWitness(server: Server, uri: string, range: lsp.Range): Promise<void> {
  const params = { textDocument: { uri }, range, context: { diagnostics: [], only: ['quickfix'] } };
  const actions = ((await (await server.client()).sendRequest(lsp.CodeActionRequest.type, params)) ??
    []) as lsp.CodeAction[];
  const shows = actions.filter((it) => it.command?.command === 'leftcorner.parse');
  const isExact = (action: lsp.CodeAction) =>
    action.diagnostics?.some(
      (it) => it.range.start.line === range.start.line && it.range.start.character === range.start.character,
    );
  const command = (shows.find(isExact) ?? shows[0])?.command;
  if (!command)
    throw new Error('The grammar has changed since this warning. Try again when the search has ended.');
  await vscode.commands.executeCommand(command.command, ...((command.arguments ?? []) as unknown[]));
}
