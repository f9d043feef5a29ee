/** Puts the parts together. Until a grammar is opened or a command is run, no server starts. */
import * as vscode from 'vscode';
import type { Range } from 'vscode-languageclient';
import { Choices } from './choices';
import { Comparisons } from './comparison';
import { DiagramPanel } from './diagramPanel';
import { activeGrammar, adoptGrammars, isServed } from './documents';
import { ParsePanel } from './parsePanel';
import { SampleTests } from './samples';
import { parseSelection } from './selection';
import { Server, ServerMissing } from './server';
import { inert, reasonOf } from './text';
import { VerdictItem } from './verdict';
import { linkWitness, SHOW_WITNESS, showWitness, witnessHovers } from './witnesses';

let stopServer: (() => Promise<void>) | undefined;

export function activate({ extensionUri, subscriptions, workspaceState }: vscode.ExtensionContext): void {
  const server = new Server(extensionUri, linkWitness);
  stopServer = () => server.stop();
  const choices = new Choices(workspaceState);
  const parsePanel = new ParsePanel(extensionUri, server, choices);
  const diagrams = new DiagramPanel(extensionUri, server);
  const verdict = new VerdictItem(server, parsePanel);
  const comparisons = new Comparisons(server);

  // From one of our panels, a command means the grammar that the cursor was last in.
  const withGrammar = (use: (grammar: vscode.Uri) => unknown) => async () => {
    const grammar =
      (vscode.window.activeTextEditor ? undefined : diagrams.grammar) ?? (await choices.grammar());
    if (grammar) await use(grammar);
  };
  const restart = reporting(() => server.restart());
  const commands: Record<string, (...args: never[]) => Promise<unknown>> = {
    'leftcorner.parseSelection': () => parseSelection(server, choices, parsePanel),
    'leftcorner.openParsePanel': withGrammar((grammar) => parsePanel.show(grammar)),
    'leftcorner.showRailroad': withGrammar((grammar) => diagrams.show(grammar, 'railroad')),
    'leftcorner.showLeftCorners': withGrammar((grammar) => diagrams.show(grammar, 'leftCorners')),
    'leftcorner.showVerdict': withGrammar((grammar) => verdict.explain(grammar)),
    'leftcorner.compareStrategies': withGrammar((grammar) => comparisons.show(grammar)),
    'leftcorner.chooseGrammar': () => choices.askForGrammar(),
    'leftcorner.restart': restart,
    [SHOW_WITNESS]: (uri: string, range: Range) => showWitness(server, uri, range),
  };

  let samples: SampleTests | undefined;
  const notice = () => {
    void vscode.commands.executeCommand('setContext', 'leftcorner.inGrammar', activeGrammar() !== undefined);
    if (samples || !vscode.workspace.textDocuments.some(isServed)) return;
    subscriptions.push((samples = new SampleTests(server)));
    void vscode.commands.executeCommand('setContext', 'leftcorner.hasGrammar', true);
    void reporting(() => server.client())();
  };

  subscriptions.push(
    server,
    parsePanel,
    diagrams,
    verdict,
    comparisons,
    witnessHovers(),
    adoptGrammars(),
    ...Object.entries(commands).map(([name, run]) => vscode.commands.registerCommand(name, reporting(run))),
    vscode.workspace.onDidOpenTextDocument(notice),
    vscode.window.onDidChangeActiveTextEditor(notice),
    vscode.workspace.onDidChangeConfiguration((event) => {
      if (event.affectsConfiguration('leftcorner.path')) void restart();
      else if (event.affectsConfiguration('leftcorner')) void server.sendSettings();
    }),
  );
  notice();
}

export async function deactivate(): Promise<void> {
  await stopServer?.();
}

function reporting(run: (...args: never[]) => Promise<unknown>): (...args: never[]) => Promise<unknown> {
  return (...args) =>
    run(...args).catch((error: unknown) => {
      void (error instanceof ServerMissing
        ? error.show()
        : vscode.window.showErrorMessage(inert(reasonOf(error))));
    });
}
