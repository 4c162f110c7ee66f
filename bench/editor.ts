// The debugger as an editor meets it: the built `noc dap`, in a process of its own.
import { DebugClient } from '@vscode/debugadapter-testsupport';
import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { NOC } from './scratch.ts';
import { REPORT_USAGE, usageIn } from './usage.ts';

export function noc(...args: string[]): ChildProcessWithoutNullStreams {
  return spawn(process.execPath, [...REPORT_USAGE, NOC, ...args]);
}

export async function cpuSecondsOf(child: ChildProcessWithoutNullStreams): Promise<number> {
  return usageIn(await text(child.stderr)).seconds;
}

export class Editor extends DebugClient {
  private readonly child = noc('dap');

  constructor() {
    super('', '', 'noc');
    this.connect(this.child.stdout, this.child.stdin);
  }

  async open(program: string, triggers: string[] = []): Promise<void> {
    await this.initializeRequest();
    await this.customRequest('launch', { program, stopOnEntry: true });
    await this.setFunctionBreakpointsRequest({ breakpoints: triggers.map((name) => ({ name })) });
    await this.move('configurationDone');
  }

  /** The milliseconds until the `stopped` event. */
  async move(command: string, args: object = { threadId: 1 }): Promise<number> {
    const start = performance.now();
    await Promise.all([once(this, 'stopped'), this.customRequest(command, args)]);
    return performance.now() - start;
  }

  /** Likewise, until the call stack and the first scope are read too. */
  async moveAndLook(command: string, args?: object): Promise<number> {
    const start = performance.now();
    await this.move(command, args);
    const [frame] = (await this.stackTraceRequest({ threadId: 1 })).body.stackFrames;
    const [{ variablesReference }] = (await this.scopesRequest({ frameId: frame.id })).body.scopes;
    await this.variablesRequest({ variablesReference });
    return performance.now() - start;
  }

  /** Gives the adapter's processor time. */
  close(): Promise<number> {
    this.child.stdin.end();
    return cpuSecondsOf(this.child);
  }
}
