/** The samples of each grammar, in the Test Explorer. */
import * as vscode from 'vscode';
import type { Location } from 'vscode-languageclient';
import { findGrammars, grammarOf, isServed, nameOf, onGrammarsChanged } from './documents';
import { type Server, toRange } from './server';
import { inert, reasonOf } from './text';
import { debounced } from './timing';

interface Sample {
  location: Location | null;
  label: string;
  failures: string[];
}

export class SampleTests implements vscode.Disposable {
  private readonly controller = vscode.tests.createTestController('leftcorner', 'Grammar samples');
  private readonly subscriptions: vscode.Disposable;

  constructor(private readonly server: Server) {
    const discover = async () => this.listAll(await findGrammars());
    this.controller.resolveHandler = discover;
    this.controller.refreshHandler = discover;
    this.controller.createRunProfile(
      'Run',
      vscode.TestRunProfileKind.Run,
      (request, token) => this.run(request, token),
      true,
    );
    const refresh = debounced(500, () =>
      this.listAll(vscode.workspace.textDocuments.filter(isServed).map((it) => grammarOf(it.uri))),
    );
    this.subscriptions = vscode.Disposable.from(
      this.controller,
      onGrammarsChanged(refresh),
      server.onStarted(refresh),
    );
    refresh();
  }

  dispose(): void {
    this.subscriptions.dispose();
  }

  private async listAll(grammars: vscode.Uri[]): Promise<void> {
    for (const grammar of grammars) {
      await this.list(grammar).catch(() => this.controller.items.delete(grammar.toString()));
    }
  }

  /** Brings the grammar's items up to date, and gives each with its failures. */
  private async list(
    grammar: vscode.Uri,
    token?: vscode.CancellationToken,
  ): Promise<[vscode.TestItem, string[]][]> {
    const id = grammar.toString();
    const samples = await this.server.execute<Sample[]>('samples', { grammar: id }, token);
    const parent =
      this.controller.items.get(id) ?? this.controller.createTestItem(id, inert(nameOf(grammar)), grammar);
    const repeats = new Map<string, number>();
    const listed = samples.map(({ location, label, failures }, index): [vscode.TestItem, string[]] => {
      // Its text names a sample, so that its result stays with it when lines move.
      repeats.set(label, (repeats.get(label) ?? 0) + 1);
      const name = `${encodeURIComponent(label)} ${repeats.get(label) ?? 0}`;
      const uri = location ? vscode.Uri.parse(location.uri) : grammar;
      const item = parent.children.get(name) ?? this.controller.createTestItem(name, inert(label), uri);
      item.range = location ? toRange(location.range) : undefined;
      item.sortText = String(index).padStart(9, '0');
      return [item, failures];
    });
    parent.children.replace(listed.map(([item]) => item));
    if (listed.length === 0) this.controller.items.delete(id);
    else if (!this.controller.items.get(id)) this.controller.items.add(parent);
    return listed;
  }

  private async run(request: vscode.TestRunRequest, token: vscode.CancellationToken): Promise<void> {
    const run = this.controller.createTestRun(request);
    const chosen = request.include ?? [...this.controller.items].map(([, item]) => item);
    const among = (items: readonly vscode.TestItem[], item: vscode.TestItem) =>
      items.some((it) => it === item || it === item.parent);
    for (const parent of new Set(chosen.map((it) => it.parent ?? it))) {
      try {
        for (const [item, failures] of await this.list(vscode.Uri.parse(parent.id), token)) {
          if (!among(chosen, item) || among(request.exclude ?? [], item)) continue;
          if (failures.length === 0) run.passed(item);
          else
            run.failed(
              item,
              failures.map((failure) => messageAt(item, failure)),
            );
        }
      } catch (error) {
        if (token.isCancellationRequested) break;
        run.errored(parent, new vscode.TestMessage(reasonOf(error)));
      }
    }
    run.end();
  }
}

function messageAt({ uri, range }: vscode.TestItem, text: string): vscode.TestMessage {
  const message = new vscode.TestMessage(text);
  message.location = uri && range && new vscode.Location(uri, range);
  return message;
}
