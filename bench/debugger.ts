// The debugger as an editor meets it: the built `noc dap`, in a process of its own.
import { DebugClient } from '@vscode/debugadapter-testsupport';
import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { atMost, type Benchmark, figure, median, type Row } from './benchmark.ts';
import { inScratchFolder, NOC } from './scratch.ts';

const REPORT_CPU = `data:text/javascript,process.on('exit', () => {
  const { user, system } = process.cpuUsage();
  console.error('cpu', (user + system) / 1e6);
})`;
const CONDITIONAL = 'flit.arrive when flit.head && packet.age > 100000';
const FAR = 1_000_000;

function mesh(size: string, rate: number, cycles: number): string {
  return `topology mesh { size = ${size} }
    traffic uniform { rate = ${rate} flits/cycle }
    run { measure = ${cycles} cycles }`;
}

function noc(...args: string[]): ChildProcessWithoutNullStreams {
  return spawn(process.execPath, ['--import', REPORT_CPU, NOC, ...args]);
}

async function cpuSecondsOf(child: ChildProcessWithoutNullStreams): Promise<number> {
  return Number(/^cpu (.*)$/m.exec(await text(child.stderr))?.[1]);
}

class Editor extends DebugClient {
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

async function continuing(program: string, rounds: number): Promise<Row[]> {
  const debug = async (triggers: string[]): Promise<number> => {
    const editor = new Editor();
    await editor.open(program, triggers);
    await editor.move('continue');
    return editor.close();
  };
  const plain: number[] = [];
  const conditional: number[] = [];
  for (let round = 0; round < rounds; round++) {
    const batch = await cpuSecondsOf(noc('run', program));
    plain.push((await debug([])) / batch);
    conditional.push((await debug([CONDITIONAL])) / batch);
  }
  return [
    atMost('Continue, against `noc run`', median(plain), 1.2, 'x'),
    atMost('Continue with a conditional flit breakpoint', median(conditional), 2, 'x'),
  ];
}

async function travelling(program: string): Promise<Row[]> {
  const editor = new Editor();
  await editor.open(program);
  await editor.move('noc/goto', { cycle: FAR - 1 });
  // With no flit in focus, this finds one, so that each step back has a call stack to rebuild.
  await editor.moveAndLook('stepIn');
  const steps: number[] = [];
  for (let step = 0; step < 50; step++) steps.push(await editor.moveAndLook('stepBack'));
  const jumps: number[] = [];
  for (let jump = 1; jump <= 50; jump++) {
    jumps.push(await editor.moveAndLook('noc/goto', { cycle: (jump * 618_033) % FAR }));
  }
  await editor.close();
  return [
    atMost('Step back at cycle 1,000,000, slowest of 50', Math.max(...steps), 50, 'ms'),
    { name: 'Step back, median', measured: figure(median(steps), 'ms') },
    atMost('Jump within those cycles, slowest of 50', Math.max(...jumps), 500, 'ms'),
  ];
}

async function pausing(program: string, size: string): Promise<Row[]> {
  const editor = new Editor();
  await editor.open(program);
  const waits: number[] = [];
  for (let pause = 0; pause < 50; pause++) {
    await editor.continueRequest({ threadId: 1 });
    await sleep(100 + ((pause * 37) % 100));
    waits.push(await editor.move('pause'));
  }
  await editor.close();
  return [
    atMost(`Pause on ${size}, slowest of 50`, Math.max(...waits), 100, 'ms'),
    { name: `Pause on ${size}, median`, measured: figure(median(waits), 'ms') },
  ];
}

const files = {
  'short.noc': mesh('8x8', 0.3, 200_000),
  'long.noc': mesh('8x8', 0.3, 2 * FAR),
  'large.noc': mesh('128x128', 0.02, FAR),
};

export const benchmark: Benchmark = ({ rounds }) =>
  inScratchFolder(files, async (folder) => [
    ...(await continuing(join(folder, 'short.noc'), rounds)),
    ...(await travelling(join(folder, 'long.noc'))),
    ...(await pausing(join(folder, 'long.noc'), '8x8')),
    ...(await pausing(join(folder, 'large.noc'), '128x128')),
  ]);
