/** What the user has chosen in this workspace: the grammar for other files, and start rules. */
import * as vscode from 'vscode';
import { activeGrammar, findGrammars, nameOf } from './documents';
import { inert } from './text';

export class Choices {
  constructor(private readonly memory: vscode.Memento) {}

  /** The grammar being edited, or else the chosen one. It asks if there is neither. */
  async grammar(): Promise<vscode.Uri | undefined> {
    return activeGrammar() ?? (await this.remembered()) ?? this.askForGrammar();
  }

  async askForGrammar(): Promise<vscode.Uri | undefined> {
    const item = (uri: vscode.Uri) => ({
      label: inert(nameOf(uri)),
      description: inert(vscode.workspace.asRelativePath(uri)),
      uri,
    });
    const items = findGrammars().then((found) => [
      ...found.map(item),
      { label: 'Another file…', uri: undefined },
    ]);
    const picked = await vscode.window.showQuickPick(items, {
      placeHolder: 'Parse with which grammar?',
      matchOnDescription: true,
    });
    const uri =
      picked && (picked.uri ?? (await vscode.window.showOpenDialog({ openLabel: 'Use Grammar' }))?.[0]);
    if (uri) await this.memory.update('grammar', uri.toString());
    return uri;
  }

  start(grammar: vscode.Uri): string | undefined {
    return this.memory.get(`start ${grammar.toString()}`);
  }

  setStart(grammar: vscode.Uri, rule: string | undefined): void {
    void this.memory.update(`start ${grammar.toString()}`, rule);
  }

  private async remembered(): Promise<vscode.Uri | undefined> {
    const saved = this.memory.get<string>('grammar');
    if (!saved) return undefined;
    const uri = vscode.Uri.parse(saved);
    if (vscode.workspace.textDocuments.some((it) => it.uri.toString() === saved)) return uri;
    return vscode.workspace.fs.stat(uri).then(
      () => uri,
      () => undefined,
    );
  }
}
