import { Status } from '../exit.ts';
import { accept, compileInput, type Input } from '../input.ts';
import { peakTrafficOf, type Search } from '../peak-power/index.ts';

export type PeakPowerOptions = Input & Search;

export async function peakPower(options: PeakPowerOptions): Promise<number> {
  const { model } = accept(await compileInput(options));
  const { text, verdict, warnings } = await peakTrafficOf(model, options);
  process.stdout.write(text);
  process.stderr.write(`${warnings.map((it) => `warning: ${it}\n`).join('')}${verdict}\n`);
  return Status.done;
}
