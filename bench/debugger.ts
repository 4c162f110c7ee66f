// What the debugger costs: running under it, going back, and pausing.
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { atMost, type Benchmark, figure, median, type Row } from './benchmark.ts';
import { cpuSecondsOf, Editor, noc } from './editor.ts';
import { inScratchFolder } from './scratch.ts';

const CONDITIONAL = 'flit.arrive when flit.head && packet.age > 100000';
const FAR = 1_000_000;

function mesh(size: string, rate: number, cycles: number): string {
  return `topology mesh { size = ${size} }
    traffic uniform { rate = ${rate} flits/cycle }
    run { measure = ${cycles} cycles }`;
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
