// log.txt: where every flit is in every cycle.
import { nodeHost } from '../../server/files/host.ts';
import { Room } from '../../server/language/check/room.ts';
import { figure } from '../../simulator/summary.ts';
import { binary } from './flit-bits.ts';
import { FOR_MORE, reject } from './lines.ts';
import type { Run, Study } from './study.ts';
import { ELEMENT_NAMES, flitName, modeName, setupLines } from './text.ts';

/** For each mode. */
const MOST_LINES = 1_000_000;
/** Of the heap, with the same line of the other mode. */
const LINE_BYTES = 800;

export function logOf(study: Study): string {
  for (const run of study.runs) checkLength(study, run);
  const sections = study.runs.flatMap((run) => ['', modeName(run), linesOf(study, run).join('\n')]);
  return ['Process variation: log', ...setupLines(study), ...sections, ''].join('\n');
}

/** Rejects the line of the traffic file with which the log would grow too long. */
function checkLength({ packets }: Study, { journeys }: Run): void {
  const room = new Room(nodeHost.heapBytes);
  let count = 0;
  journeys.forEach((flits, packet) => {
    const { line } = packets[packet].flits[0];
    const own = flits.reduce((sum, { visits, deliveredAt }) => sum + deliveredAt - visits[0].cycle + 1, 0);
    count += own;
    if (count > MOST_LINES)
      reject(
        line,
        `With this packet the log passes its ${figure(MOST_LINES)} lines for one mode. ${FOR_MORE}`,
      );
    if (!room.take(own * LINE_BYTES))
      reject(line, room.shortage('The log up to this packet', 'Use less traffic'));
  });
}

function linesOf({ packets }: Study, { journeys }: Run): string[] {
  const lines: { cycle: number; text: string }[] = [];
  journeys.forEach((flits, packet) => {
    const { src, dst } = packets[packet];
    flits.forEach(({ visits, bits, deliveredAt }, index) => {
      const injectedAt = visits[0].cycle;
      const flit = `packet ${packet} ${flitName(index, flits.length)}  ${binary(bits)}  PE${src} -> PE${dst}  injected in cycle ${injectedAt}`;
      const note = (cycle: number, place: string): number =>
        lines.push({ cycle, text: `cycle ${`${cycle}`.padEnd(5)} ${place.padEnd(14)} ${flit}` });
      visits.forEach(({ cycle, router, element }, step) => {
        const leftAt = visits.at(step + 1)?.cycle ?? deliveredAt;
        for (let now = cycle; now < leftAt; now++) note(now, `R${router} ${ELEMENT_NAMES[element]}`);
      });
      note(deliveredAt, `PE${dst} received`);
    });
  });
  return lines.sort((a, b) => a.cycle - b.cycle).map(({ text }) => text);
}
