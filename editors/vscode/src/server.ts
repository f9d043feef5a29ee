/** The language server, started when it is first needed. */
import * as vscode from 'vscode';
import * as lsp from 'vscode-languageclient/node';
import { SELECTOR } from './documents';
import type { Question } from './messages';
import { findProgram } from './program';
import { inert, reasonOf } from './text';

export interface VerdictNews {
  uri: string;
  verdict: string;
  detail?: string;
}

export type ShowTrees = Question & { grammar: string; show?: boolean };

export class ServerMissing extends Error {
  async show(): Promise<void> {
    if (await vscode.window.showErrorMessage(inert(this.message), 'Open Settings')) {
      await vscode.commands.executeCommand('workbench.action.openSettings', 'leftcorner.path');
    }
  }
}

export class Server implements vscode.Disposable {
  private running?: Promise<lsp.LanguageClient>;
  private readonly log = vscode.window.createOutputChannel('Leftcorner');
  private readonly verdicts = new vscode.EventEmitter<VerdictNews>();
  private readonly trees = new vscode.EventEmitter<ShowTrees>();
  private readonly starts = new vscode.EventEmitter<void>();
  readonly onVerdict = this.verdicts.event;
  /** A code lens or a code action wants a sentence's trees shown. */
  readonly onShowTrees = this.trees.event;
  readonly onStarted = this.starts.event;

  constructor(
    private readonly extension: vscode.Uri,
    private readonly decorate: (uri: vscode.Uri, diagnostic: vscode.Diagnostic) => void,
  ) {}

  client(): Promise<lsp.LanguageClient> {
    return (this.running ??= this.start());
  }

  async execute<T>(command: string, argument: object, token?: vscode.CancellationToken): Promise<T> {
    const params = { command: `leftcorner.${command}`, arguments: [argument] };
    return (await (await this.client()).sendRequest(lsp.ExecuteCommandRequest.type, params, token)) as T;
  }

  /** The server reads its settings when it starts, so one that is not running needs no word. */
  async sendSettings(): Promise<void> {
    const client = await this.running?.catch(() => undefined);
    const settings = { leftcorner: vscode.workspace.getConfiguration('leftcorner') };
    await client?.sendNotification(lsp.DidChangeConfigurationNotification.type, { settings });
  }

  async restart(): Promise<void> {
    const stopped = this.stop();
    await (this.running = stopped.then(() => this.start()));
  }

  async stop(): Promise<void> {
    await this.running?.then((client) => client.dispose()).catch(() => undefined);
  }

  dispose(): void {
    vscode.Disposable.from(this.log, this.verdicts, this.trees, this.starts).dispose();
  }

  private async start(): Promise<lsp.LanguageClient> {
    const command = await findProgram(this.extension).catch((error: unknown) => {
      throw new ServerMissing(reasonOf(error));
    });
    const client = new lsp.LanguageClient(
      'leftcorner',
      'Leftcorner',
      { command, args: ['lsp'] },
      this.options(),
    );
    client.onNotification('leftcorner/verdict', (news: VerdictNews) => this.verdicts.fire(news));
    await client.start();
    this.starts.fire();
    return client;
  }

  private options(): lsp.LanguageClientOptions {
    return {
      documentSelector: SELECTOR,
      outputChannel: this.log,
      middleware: {
        executeCommand: (command, args: (ShowTrees | undefined)[], next): unknown => {
          if (command !== 'leftcorner.parse' || !args[0]?.show) return next(command, args);
          this.trees.fire(args[0]);
          return undefined;
        },
        handleDiagnostics: (uri, diagnostics, next) => {
          diagnostics.forEach((diagnostic) => this.decorate(uri, diagnostic));
          next(uri, diagnostics);
        },
      },
    };
  }
}

export function toRange({ start, end }: lsp.Range): vscode.Range {
  return new vscode.Range(start.line, start.character, end.line, end.character);
}

export function fromRange({ start, end }: vscode.Range): lsp.Range {
  return lsp.Range.create(start.line, start.character, end.line, end.character);
}
