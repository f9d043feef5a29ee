/** Compare Strategies: the server's table, in a read-only document of plain text. */
import * as vscode from 'vscode';
import { nameOf } from './documents';
import type { Server } from './server';

const SCHEME = 'leftcorner-comparison';

export class Comparisons implements vscode.Disposable {
  private readonly tables = new Map<string, string>();
  private readonly changes = new vscode.EventEmitter<vscode.Uri>();
  private readonly provider = vscode.workspace.registerTextDocumentContentProvider(SCHEME, {
    onDidChange: this.changes.event,
    provideTextDocumentContent: (uri) => this.tables.get(uri.toString()) ?? '',
  });

  constructor(private readonly server: Server) {}

  async show(grammar: vscode.Uri): Promise<void> {
    const options = {
      location: vscode.ProgressLocation.Notification,
      title: 'Comparing strategies',
      cancellable: true,
    };
    const result = await vscode.window.withProgress(options, (_, token) =>
      this.server
        .execute<{ text: string }>('compare', { grammar: grammar.toString() }, token)
        .catch((error: unknown) => {
          if (!token.isCancellationRequested) throw error;
        }),
    );
    if (!result) return;
    const uri = vscode.Uri.from({
      scheme: SCHEME,
      path: `Strategies for ${nameOf(grammar)}.txt`,
      query: grammar.toString(),
    });
    this.tables.set(uri.toString(), result.text);
    this.changes.fire(uri);
    await vscode.window.showTextDocument(uri);
  }

  dispose(): void {
    this.provider.dispose();
    this.changes.dispose();
  }
}
