/** The panel with the railroad diagram or the left-corner graph of the rule at the cursor. */
import * as vscode from 'vscode';
import { grammarOf, isServed, nameOf, onGrammarsChanged } from './documents';
import type { Diagram, DiagramKind, FromDiagramPage, ToDiagramPage } from './messages';
import { Page, type Targeted } from './page';
import type { Server } from './server';
import { debounced } from './timing';

export class DiagramPanel implements vscode.Disposable {
  private readonly page: Page<ToDiagramPage, FromDiagramPage>;
  private readonly subscriptions: vscode.Disposable;
  private kind: DiagramKind = 'railroad';
  private cursor?: { grammar: vscode.Uri; position?: vscode.Position };
  private readonly refresh = debounced(80, () => this.draw());

  constructor(
    extension: vscode.Uri,
    private readonly server: Server,
  ) {
    this.page = new Page(extension, 'diagram', ({ kind }) => {
      this.kind = kind;
      this.refresh();
    });
    this.subscriptions = vscode.Disposable.from(
      this.page,
      onGrammarsChanged(this.refresh),
      server.onStarted(this.refresh),
      vscode.window.onDidChangeActiveTextEditor((editor) => this.follow(editor)),
      vscode.window.onDidChangeTextEditorSelection((event) => this.follow(event.textEditor)),
    );
    this.follow(vscode.window.activeTextEditor);
  }

  /** The grammar that the cursor was last in. */
  get grammar(): vscode.Uri | undefined {
    return this.cursor?.grammar;
  }

  show(grammar: vscode.Uri, kind: DiagramKind): void {
    if (grammar.toString() !== this.grammar?.toString()) this.cursor = { grammar };
    this.kind = kind;
    this.page.show(`Diagram: ${nameOf(grammar)}`, false);
    this.refresh();
  }

  dispose(): void {
    this.subscriptions.dispose();
  }

  private follow(editor: vscode.TextEditor | undefined): void {
    if (!editor || !isServed(editor.document)) return;
    const grammar = grammarOf(editor.document.uri);
    if (grammar.path !== editor.document.uri.path) return;
    this.cursor = { grammar, position: editor.selection.start };
    this.refresh();
  }

  private async draw(): Promise<void> {
    if (!this.cursor || !this.page.isOpen) return;
    const {
      kind,
      cursor: { grammar, position },
    } = this;
    const argument = { grammar: grammar.toString(), position, leftCorners: kind === 'leftCorners' };
    this.page.retitle(`Diagram: ${nameOf(grammar)}`);
    await this.page.update(async (token) => {
      const { targets, ...diagram } = await this.server.execute<Diagram & Targeted>(
        'diagram',
        argument,
        token,
      );
      return { targets, message: { type: 'diagram', kind, diagram } };
    });
  }
}
