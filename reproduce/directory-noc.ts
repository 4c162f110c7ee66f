import { CoreEvents } from '../simulator/kernel/events.ts';
import { compared, runSample, simulateSample, type Study } from './study.ts';

export const payloads = [8, 16, 32, 64];

export function matrix(set: Record<string, number>): Record<'reads' | 'external' | 'time' | 'bits', number> {
  const { metrics, failures } = runSample('directory-noc/matrix.noc', set);
  if (failures.length > 0) throw new Error(failures[0].message);
  const { reads, memory_reads, run_time, flit_bits } = metrics;
  return {
    reads: reads ?? NaN,
    external: memory_reads ?? NaN,
    time: run_time ?? NaN,
    bits: flit_bits ?? NaN,
  };
}

/** Of a lone read whose home is on its way to memory: cycles until its last flit is there. */
export function timeToMemory(entries: number, payload: number): number {
  const set = { 'traffic.entries': entries, 'traffic.payload': payload, 'traffic.read': 'x == 5 ? 30 : -1' };
  const simulation = simulateSample('directory-noc/one-word.noc', set);
  let arrival = NaN;
  simulation.emitter(CoreEvents.packetDeliver).listen(({ node, cycle }) => {
    if (node === 0) arrival = cycle;
  });
  simulation.result();
  return arrival;
}

export const study: Study = {
  title: 'Mesh with directories',
  run() {
    const widths = [3, 12].map((side) =>
      payloads.map((payload) => matrix({ side, payload, words: 1 }).bits).join('/'),
    );
    const shared = payloads.map((payload) => matrix({ payload }));
    const [narrow, wide] = [shared[0], shared[3]];
    const plain = matrix({ entries: 0 });
    const saving = 100 * (1 - wide.external / plain.external);
    const detours = payloads
      .map((payload) => timeToMemory(512, payload) - timeToMemory(0, payload))
      .reverse();
    const published = '28/36/52/84, 36/44/60/92';
    return [
      compared(
        {
          quantity: 'Flit bits for payloads of 1, 2, 4 and 8 bytes, on 3x3 and 12x12',
          published,
          ours: widths.join(', '),
          agreement: 'exact',
          note: 'By a formula that was fitted to these widths.',
        },
        widths.join(', ') === published,
      ),
      compared(
        {
          quantity: 'Cycles added by passing through the home, for payloads of 8, 4, 2 and 1 bytes',
          published: '2 to 8',
          ours: detours.join(', '),
          agreement: 'calibrated',
          note: 'A lookup takes 2 cycles, or as long as its packet takes to arrive. The 2 is from the source.',
        },
        detours.every((it) => it >= 2 && it <= 8),
      ),
      compared(
        {
          quantity: 'Fewer external reads in matrix multiplication on 6x6',
          published: '81% (ceiling 83.3%)',
          ours: `${saving.toFixed(1)}%`,
          agreement: 'independent',
          note: "78% to 83.4%. Our script has the sharing of the source's kernel, and a working set that fits.",
        },
        saving >= 78 && saving <= 83.4,
      ),
      compared(
        {
          quantity: 'External reads with payloads of 1, 2, 4 and 8 bytes',
          published: 'the same',
          ours: shared.map(({ external }) => external).join(', '),
          agreement: 'independent',
        },
        shared.every(({ external }) => external === wide.external),
      ),
      compared(
        {
          quantity: 'Run time without directories, over that with them',
          published: 'above 1 (5.26x for the real kernel)',
          ours: `${(plain.time / wide.time).toFixed(2)}x`,
          agreement: 'independent',
          note: "Only the ordering is compared: the kernel's timing is not published.",
        },
        wide.time < plain.time,
      ),
      compared(
        {
          quantity: 'Run time with payloads of 1 and 8 bytes, cycles',
          published: 'no longer with 8',
          ours: `${narrow.time}, ${wide.time}`,
          agreement: 'independent',
        },
        wide.time <= narrow.time,
      ),
    ];
  },
};
