/** The panel with the sentence box. Its page holds the question, and this side asks the server. */
import * as vscode from 'vscode';
import type { Choices } from './choices';
import { nameOf, onGrammarsChanged } from './documents';
import type { Drawn, FromParsePage, Question, ToParsePage } from './messages';
import { Page, type Targeted } from './page';
import type { Server } from './server';
import { reasonOf } from './text';

export class ParsePanel implements vscode.Disposable {
  private readonly page: Page<ToParsePage, FromParsePage>;
  private readonly subscriptions: vscode.Disposable;
  private grammar?: vscode.Uri;

  constructor(
    extension: vscode.Uri,
    private readonly server: Server,
    private readonly choices: Choices,
  ) {
    this.page = new Page(extension, 'parse', (message) => void this.receive(message));
    const refresh = () => this.page.post({ type: 'stale' });
    this.subscriptions = vscode.Disposable.from(
      this.page,
      onGrammarsChanged(refresh),
      server.onStarted(refresh),
      server.onShowTrees(({ grammar, text, start }) => this.show(vscode.Uri.parse(grammar), { text, start })),
    );
  }

  /** Without a question, the box keeps its sentence and takes the focus. */
  show(grammar: vscode.Uri, question?: Question): void {
    this.grammar = grammar;
    const focus = question === undefined;
    this.page.show(`Parse: ${nameOf(grammar)}`, focus);
    this.page.post({
      type: 'ask',
      grammar: nameOf(grammar),
      question: question ?? { start: this.choices.start(grammar) },
      focus,
    });
  }

  dispose(): void {
    this.subscriptions.dispose();
  }

  private async receive(message: FromParsePage): Promise<void> {
    if (message.type === 'chooseGrammar') {
      const chosen = await this.choices.askForGrammar();
      if (chosen) this.show(chosen);
    } else if (this.grammar && message.type === 'startChosen') {
      this.choices.setStart(this.grammar, message.start);
    } else if (this.grammar && message.type === 'draw') {
      const question = { ...message.question, grammar: this.grammar.toString() };
      await this.page.update(async (token) => {
        const { targets, ...drawn } = await this.server.execute<Drawn & Targeted>(
          'draw',
          { ...question, ...message.wanted },
          token,
        );
        const trace =
          message.trace && !drawn.error
            ? await this.trace({ ...question, reading: message.trace }, token)
            : undefined;
        return { targets, message: { type: 'drawn', text: question.text, drawn, trace } };
      });
    }
  }

  private trace(question: object, token: vscode.CancellationToken): Promise<string> {
    return this.server.execute<{ text: string }>('trace', question, token).then((it) => it.text, reasonOf);
  }
}
