import { type ChildProcess, fork } from 'node:child_process';
import * as vscode from 'vscode';
import type { ProgressMessage } from '../cli/messages.ts';

// A network that fails, with status 1, is still a result.
const statusesWithResult: (number | null)[] = [0, 1];
// The editor's own executable serves as Node, so the user needs none.
const asNode = { ELECTRON_RUN_AS_NODE: '1' };

interface Executable {
  command: string;
  args: string[];
  options: { env: Record<string, string> };
}

interface Finished {
  outcome: 'done' | 'cancelled' | 'refused';
  stdout: string;
  stderr: string;
}

/** The bundled command line, which does all of the extension's work in processes of its own. */
export class Noc {
  private readonly script: string;
  private readonly log = vscode.window.createOutputChannel('Flitscope Runs');
  private readonly running = new Set<ChildProcess>();

  constructor(context: vscode.ExtensionContext) {
    this.script = context.asAbsolutePath('dist/noc.cjs');
    context.subscriptions.push(this.log, { dispose: () => this.running.forEach(interrupt) });
  }

  executable(server: 'lsp' | 'dap'): Executable {
    const env = { ...process.env, ...asNode };
    return { command: process.execPath, args: [this.script, server], options: { env } };
  }

  /** Runs a command behind a progress notification. If it is refused, the user is told why. */
  async run(title: string, args: string[], cwd: string): Promise<Finished> {
    this.log.appendLine(`> noc ${args.join(' ')}`);
    const finished = await vscode.window.withProgress(
      { title, location: vscode.ProgressLocation.Notification, cancellable: true },
      (progress, token) => this.start(args, cwd, progress, token),
    );
    this.log.appendLine(
      finished.stderr + finished.stdout + (finished.outcome === 'cancelled' ? 'Cancelled.' : ''),
    );
    if (finished.outcome === 'refused') {
      const reason = /^.*\berror: .*/m.exec(finished.stderr)?.[0] ?? `${title} ended without a result.`;
      this.offerLog(vscode.window.showErrorMessage, reason);
    }
    return finished;
  }

  offerLog(show: (text: string, button: string) => Thenable<string | undefined>, text: string): void {
    void show(asPlainText(text), 'Show Details').then((chosen) => chosen && this.log.show());
  }

  private start(
    args: string[],
    cwd: string,
    progress: vscode.Progress<{ message: string; increment: number }>,
    token: vscode.CancellationToken,
  ): Promise<Finished> {
    const child = fork(this.script, args, {
      cwd,
      env: { ...process.env, ...asNode },
      execArgv: [],
      silent: true,
    });
    token.onCancellationRequested(() => interrupt(child));
    this.running.add(child);
    child.on('close', () => this.running.delete(child));

    let shown = 0;
    child.on('message', ({ fraction, text }: ProgressMessage) => {
      progress.report({ message: text, increment: 100 * (fraction - shown) });
      shown = fraction;
    });
    const output = { stdout: '', stderr: '' };
    for (const stream of ['stdout', 'stderr'] as const) {
      child[stream]?.setEncoding('utf8').on('data', (text: string) => (output[stream] += text));
    }
    return new Promise((resolve, reject) => {
      child.on('error', reject);
      child.on('close', (status) => {
        const outcome = statusesWithResult.includes(status) ? 'done' : 'refused';
        resolve({ outcome: token.isCancellationRequested ? 'cancelled' : outcome, ...output });
      });
    });
  }
}

function interrupt(child: ChildProcess): void {
  child.kill('SIGINT');
}

/** A notification would turn `[text](command:...)`, quoted from a user's file, into a live link. */
export function asPlainText(message: string): string {
  return message.replaceAll('](', '] (');
}
