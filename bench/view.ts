// Frames a second in the network view during Continue: the real adapter feeds the real page, one frame at a time.
import { join } from 'node:path';
import type { FromView } from '../client/view/protocol.ts';
import type { Frame, Network } from '../debug-adapter/dap/messages.ts';
import { atLeast, type Benchmark, figure, median, type Row } from './benchmark.ts';
import { Editor } from './editor.ts';
import { inScratchFolder } from './scratch.ts';
import { findChromium, openView, type ViewPage } from './view-page.ts';

const NETWORK = `topology mesh { size = 32x32 }
traffic uniform { rate = 0.08 flits/cycle }
run { measure = 100000000 cycles }
`;
const ROUND_MS = 3000;

export const benchmark: Benchmark = ({ rounds }) => {
  if (!findChromium()) return [{ name: '32x32 during Continue', measured: 'needs Chromium on PATH' }];
  return inScratchFolder({ 'mesh.noc': NETWORK }, (folder) => measure(join(folder, 'mesh.noc'), rounds));
};

async function measure(program: string, rounds: number): Promise<Row[]> {
  const adapter = new Editor();
  const view = await openView(900, 1000);
  try {
    await adapter.open(program);
    await adapter.continueRequest({ threadId: 1 });
    const { drawing, layers } = (await adapter.customRequest('noc/network', {})).body as Network;
    if ('reason' in drawing) throw new Error(drawing.reason);
    await view.post({ type: 'network', title: 'mesh.noc', drawing, layers });
    const nextFrame = async (): Promise<Frame> =>
      (await adapter.customRequest('noc/frame', { layer: layers[0].name })).body as Frame;

    const live: number[] = [];
    for (let round = 0; round < rounds; round++) live.push(await framesPerSecond(view, nextFrame));
    const frame = await nextFrame();
    await adapter.pauseRequest({ threadId: 1 });
    const alone = await framesPerSecond(view, () => Promise.resolve(frame));
    return [
      atLeast('32x32 during Continue', median(live), 20, 'frames/s'),
      { name: 'The page alone', measured: figure(alone, 'frames/s') },
      {
        name: `A frame with ${frame.flits.length / 4} flits`,
        measured: figure(JSON.stringify(frame).length / 1000, 'kB'),
      },
    ];
  } finally {
    await view.close();
    await adapter.close();
  }
}

async function framesPerSecond({ page }: ViewPage, nextFrame: () => Promise<Frame>): Promise<number> {
  const start = performance.now();
  let frames = 0;

  for (; performance.now() - start < ROUND_MS; frames++) {
    const json = JSON.stringify({ type: 'frame', frame: await nextFrame() });
    await page.evaluate(
      (message) =>
        new Promise<void>((resolve) => {
          const listening = new AbortController();
          addEventListener(
            'sent',
            (event) => {
              if ((event as CustomEvent<FromView>).detail.type !== 'drawn') return;
              listening.abort();
              resolve();
            },
            { signal: listening.signal },
          );
          postMessage(JSON.parse(message));
        }),
      json,
    );
  }
  return (1000 * frames) / (performance.now() - start);
}
