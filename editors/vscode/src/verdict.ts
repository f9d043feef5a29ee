/** The ambiguity verdict of the grammar being edited, in the status bar. */
import * as vscode from 'vscode';
import { activeGrammar, nameOf, onGrammarsChanged } from './documents';
import type { ParsePanel } from './parsePanel';
import type { Server, VerdictNews } from './server';
import { inert } from './text';
import { debounced } from './timing';

interface Verdict {
  verdict: 'ambiguous' | 'unambiguous' | 'undecided';
  witnesses: { sentence: string; start: string }[];
}

const ICONS = { ambiguous: 'warning', unambiguous: 'pass', undecided: 'question' };
const UNSEARCHED =
  'The search for ambiguity has not ended, or is turned off, or waits for an error to be mended.';

export class VerdictItem implements vscode.Disposable {
  private readonly item = vscode.window.createStatusBarItem(
    'leftcorner.verdict',
    vscode.StatusBarAlignment.Left,
  );
  private readonly news = new Map<string, VerdictNews>();
  private readonly subscriptions: vscode.Disposable;

  constructor(
    private readonly server: Server,
    private readonly panel: ParsePanel,
  ) {
    this.item.name = 'Ambiguity Verdict';
    this.item.command = 'leftcorner.showVerdict';
    const refresh = debounced(150, () => this.refresh());
    this.subscriptions = vscode.Disposable.from(
      this.item,
      onGrammarsChanged(refresh),
      server.onStarted(refresh),
      vscode.window.onDidChangeActiveTextEditor(refresh),
      server.onVerdict((news) => {
        this.news.set(vscode.Uri.parse(news.uri).toString(), news);
        refresh();
      }),
    );
  }

  /** Opens a witness, or else says how the verdict came about. */
  async explain(grammar: vscode.Uri): Promise<void> {
    const verdict = await this.ask(grammar);
    const witness = verdict?.witnesses[0];
    if (witness) this.panel.show(grammar, { text: witness.sentence, start: witness.start });
    else
      void vscode.window.showInformationMessage(
        inert(`${nameOf(grammar)}: ${this.detail(grammar, verdict)}`),
      );
  }

  dispose(): void {
    this.subscriptions.dispose();
  }

  private ask(grammar: vscode.Uri): Promise<Verdict | null> {
    return this.server.execute('verdict', { grammar: grammar.toString() });
  }

  private detail(grammar: vscode.Uri, verdict: Verdict | null): string {
    return verdict ? (this.news.get(grammar.toString())?.detail ?? verdict.verdict) : UNSEARCHED;
  }

  private async refresh(): Promise<void> {
    const grammar = activeGrammar();
    // While one of our panels has the focus, the verdict stays.
    if (!vscode.window.activeTextEditor && vscode.window.visibleTextEditors.length > 0) return;
    const verdict = grammar && (await this.ask(grammar).catch(() => undefined));
    if (grammar?.toString() !== activeGrammar()?.toString()) return;
    if (!grammar || verdict === undefined) {
      this.item.hide();
      return;
    }
    const isSearching = this.news.get(grammar.toString())?.verdict === 'searching';
    const waiting = isSearching ? '$(sync~spin) looking for ambiguity' : '$(circle-large-outline) no verdict';
    this.item.text = verdict ? `$(${ICONS[verdict.verdict]}) ${verdict.verdict}` : waiting;
    this.item.tooltip = this.detail(grammar, verdict);
    this.item.show();
  }
}
