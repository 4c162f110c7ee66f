// Faults that the user adds while debugging. Each becomes a line after the end of the file, scripted for the next
// cycle. Faults draw on random streams of their own, so the run with that line has the same past.
import { parse } from '../../server/language/syntax/parser.ts';
import { Source } from '../../server/language/syntax/source.ts';
import type { Debugger } from './debugger.ts';
import { Refused } from './job.ts';

export const FAULT_USAGE = 'fault link 0 -> 1 { duration = 50 }';

/** The line for `fault ${text}`, as it would stand in a file. */
export function faultLine({ simulation }: Debugger, text: string): string {
  if (simulation.finished) throw new Refused('The run has ended. Go back to an earlier cycle first.');
  const line = `fault ${text}`.trim();
  const { root: statements } = parse(new Source('console', line));
  const [block] = statements;
  if (!text || statements.length !== 1 || block.kind !== 'block' || /\/[/*]|[\r\n]/.test(line)) {
    throw new Refused(`Write one fault block, as in a file: \`${FAULT_USAGE}\`.`);
  }
  if (block.body?.settings.some(({ key }) => key.text === 'cycle')) {
    throw new Refused('It strikes in the next cycle. Leave out `cycle`, or `goto` the cycle before first.');
  }
  const cycle = `cycle = ${simulation.cycle + 1}`;
  if (!block.body) return `${line} { ${cycle} }`;
  return line.replace(/\{\s*/, `{ ${cycle}${block.body.settings.length > 0 ? '; ' : ' '}`);
}
