import type { DebugProtocol } from '@vscode/debugprotocol';
import * as vscode from 'vscode';

/** What a context menu hands over. Only that of the Variables view has a variable. */
interface MenuContext {
  variable?: DebugProtocol.Variable;
}

export function registerPacketActions(): vscode.Disposable[] {
  return ['why', 'follow'].map((command) =>
    vscode.commands.registerCommand(`flitscope.${command}`, async (context?: MenuContext) => {
      const session = vscode.debug.activeDebugSession;
      const packet = context?.variable?.evaluateName;
      if (session?.type === 'noc') await runInConsole(session, packet ? `${command} ${packet}` : command);
    }),
  );
}

/** Does what typing the line into the Debug Console does, which also teaches the user the command. */
export async function runInConsole(session: vscode.DebugSession, expression: string): Promise<void> {
  const output = vscode.debug.activeDebugConsole;
  output.appendLine(`> ${expression}`);
  try {
    const { result } = (await session.customRequest('evaluate', {
      expression,
      context: 'repl',
    })) as DebugProtocol.EvaluateResponse['body'];
    if (result) output.appendLine(result);
  } catch (error) {
    output.appendLine((error as Error).message);
  }
  await vscode.commands.executeCommand('workbench.debug.action.focusRepl');
}
