/** Parse Selection: finds the sentence and the grammar that the user means. */
import * as vscode from 'vscode';
import type { Choices } from './choices';
import { isServed } from './documents';
import type { Question } from './messages';
import type { ParsePanel } from './parsePanel';
import { fromRange, type Server } from './server';

export async function parseSelection(server: Server, choices: Choices, panel: ParsePanel): Promise<void> {
  const editor = vscode.window.activeTextEditor;
  if (!editor) throw new Error('Put the cursor on a sentence in an editor first.');
  const { document, selection } = editor;
  const range = selection.isEmpty ? document.lineAt(selection.active).range : selection;
  const grammar = await choices.grammar();
  if (!grammar) return;
  const text = selection.isEmpty ? document.getText(range).trim() : document.getText(range);
  const place = { uri: document.uri.toString(), range: fromRange(range) };
  const meant = isServed(document) ? await server.execute<Question | null>('selection', place) : null;
  // A sample says for itself where it starts.
  const isSample = meant !== null && meant.text !== text.trim();
  panel.show(grammar, { text: meant?.text ?? text, start: isSample ? meant.start : choices.start(grammar) });
}
