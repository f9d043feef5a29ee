/** A webview panel that shows the server's pictures, and leads from them to the grammar. */
import * as vscode from 'vscode';
import type { Location } from 'vscode-languageclient';
import type { Failure, FromPage } from './messages';
import { toRange } from './server';
import { reasonOf } from './text';

export interface Targeted {
  targets: (Location | null)[];
}

export class Page<To, From> implements vscode.Disposable {
  private panel?: vscode.WebviewPanel;
  private ready: Promise<void> = Promise.resolve();
  private request?: vscode.CancellationTokenSource;
  private targets: Targeted['targets'] = [];

  constructor(
    private readonly extension: vscode.Uri,
    private readonly script: string,
    private readonly receive: (message: From) => void,
  ) {}

  get isOpen(): boolean {
    return this.panel !== undefined;
  }

  show(title: string, focus: boolean): void {
    if (this.panel) this.panel.reveal(undefined, !focus);
    else this.open(title, focus);
    this.retitle(title);
  }

  retitle(title: string): void {
    if (this.panel) this.panel.title = title;
  }

  post(message: To | Failure): void {
    void this.ready.then(() => this.panel?.webview.postMessage(message));
  }

  /** Shows what the work comes to, unless later work has begun by then. */
  async update(
    work: (token: vscode.CancellationToken) => Promise<Targeted & { message: To }>,
  ): Promise<void> {
    this.request?.cancel();
    const { token } = (this.request = new vscode.CancellationTokenSource());
    const { message, targets } = await work(token).catch((error: unknown) => ({
      message: { type: 'failure', message: reasonOf(error) } as const,
      targets: [],
    }));
    if (token.isCancellationRequested) return;
    this.targets = targets;
    this.post(message);
  }

  dispose(): void {
    this.panel?.dispose();
  }

  private open(title: string, focus: boolean): void {
    const dist = vscode.Uri.joinPath(this.extension, 'dist');
    const panel = (this.panel = vscode.window.createWebviewPanel(
      `leftcorner.${this.script}`,
      title,
      { viewColumn: vscode.ViewColumn.Beside, preserveFocus: !focus },
      { enableScripts: true, enableForms: false, retainContextWhenHidden: true, localResourceRoots: [dist] },
    ));
    panel.onDidDispose(() => {
      this.request?.cancel();
      this.panel = undefined;
    });
    this.ready = new Promise((resolve) => {
      panel.webview.onDidReceiveMessage((message: FromPage<From>) => {
        if (message.type === 'own') this.receive(message.message);
        else if (message.type === 'go') void this.go(message.target, message.focus);
        else resolve();
      });
    });
    // No text of the user's is in the page's source, and nothing inline may run or style.
    const address = (name: string) => panel.webview.asWebviewUri(vscode.Uri.joinPath(dist, name)).toString();
    const source = panel.webview.cspSource;
    panel.webview.html = `<!DOCTYPE html><html lang="en"><head><meta charset="utf-8">
      <meta http-equiv="Content-Security-Policy" content="default-src 'none'; base-uri 'none'; script-src ${source}; style-src ${source}">
      <link rel="stylesheet" href="${address('style.css')}">
      </head><body><script src="${address(`${this.script}.js`)}"></script></body></html>`;
  }

  private async go(target: number, focus: boolean): Promise<void> {
    const location = this.targets[target];
    if (!location) return;
    const uri = vscode.Uri.parse(location.uri);
    const showing = vscode.window.visibleTextEditors.find(
      (it) => it.document.uri.toString() === uri.toString(),
    );
    const elsewhere =
      this.panel?.viewColumn === vscode.ViewColumn.One ? vscode.ViewColumn.Two : vscode.ViewColumn.One;
    const options = {
      viewColumn: showing?.viewColumn ?? elsewhere,
      selection: toRange(location.range),
      preserveFocus: !focus,
    };
    await vscode.window.showTextDocument(uri, options);
  }
}
