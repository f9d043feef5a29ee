/** Finds the server's program. */
import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import * as path from 'node:path';
import { promisify } from 'node:util';
import * as vscode from 'vscode';
import { reasonOf } from './text';

function located(setting: string): string {
  if (/^~[\\/]/.test(setting)) return path.join(homedir(), setting.slice(2));
  const folder = vscode.workspace.workspaceFolders?.[0]?.uri.fsPath;
  return folder && /[\\/]/.test(setting) ? path.resolve(folder, setting) : setting;
}

/** Throws an error that says what to do if the program does not run. */
export async function findProgram(extension: vscode.Uri): Promise<string> {
  const setting = vscode.workspace.getConfiguration('leftcorner').get('path', '').trim();
  const bundled = path.join(
    extension.fsPath,
    'server',
    process.platform === 'win32' ? 'leftcorner.exe' : 'leftcorner',
  );
  const program = setting ? located(setting) : existsSync(bundled) ? bundled : 'leftcorner';
  try {
    const { stdout } = await promisify(execFile)(program, ['--version'], { timeout: 20_000 });
    if (!stdout.startsWith('leftcorner ')) throw new Error('it is another program');
    return program;
  } catch (error) {
    const reason =
      (error as NodeJS.ErrnoException).code === 'ENOENT' ? 'it was not found' : reasonOf(error).trim();
    const advice = setting
      ? 'Correct the setting leftcorner.path, or clear it to use the server in the extension.'
      : 'Run "cargo install --path ." in the source of leftcorner, and set leftcorner.path to the result.';
    throw new Error(`The leftcorner server cannot run as ${program}: ${reason}. ${advice}`);
  }
}
