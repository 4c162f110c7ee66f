// A long trace replays in bounded memory: in order or not, and whether or not the network keeps up.
import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { nodeHost } from '../server/files/host.ts';
import { atMost, type Benchmark, cpuSeconds, figure } from './benchmark.ts';
import { peakMegabytes } from './process.ts';
import { inScratchFolder } from './scratch.ts';

const PACKETS = 10_000_000;
const BATCH = 100_000;
const NODES = 16;
/** It shares no factor with `PACKETS`, so stepping by it visits every packet once, far out of order. */
const STRIDE = 7_654_321;

/** Four one-flit packets a cycle, between nodes that a multiplicative hash picks. */
function writeTrace(path: string): void {
  appendFileSync(path, 'cycle,source,destination,size\n');
  for (let first = 0; first < PACKETS; first += BATCH) {
    const lines = Array.from({ length: BATCH }, (_, i) => {
      const packet = ((first + i) * STRIDE) % PACKETS;
      const hash = Math.imul(packet, 0x9e3779b1) >>> 24;
      return `${packet >> 2},${hash % NODES},${hash >> 4},1\n`;
    });
    appendFileSync(path, lines.join(''));
  }
}

export const benchmark: Benchmark = () =>
  inScratchFolder({}, (folder) => {
    const path = join(folder, 'trace.csv').replaceAll('\\', '/');
    writeTrace(path);
    const peak = (speedup: number): number =>
      peakMegabytes(
        `topology mesh { size = 4x4 }\ntraffic trace { file = "${path}"; speedup = ${speedup} }\nexpect packets.delivered == ${PACKETS}`,
      );
    const read = (): number => cpuSeconds(() => nodeHost.read(path, 'trace'));
    return [
      atMost('peak memory, replaying 10 million shuffled packets', peak(1), 300, 'MB'),
      atMost('the same at 100 times the load', peak(100), 300, 'MB'),
      { name: 'reading and sorting them', measured: figure(read(), 's') },
      { name: 'checking the unchanged file again', measured: figure(1000 * read(), 'ms') },
    ];
  });
