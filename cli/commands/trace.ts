import { fstatSync } from 'node:fs';
import { type Compilation, compileTrigger } from '../../server/language/index.ts';
import { Source } from '../../server/language/syntax/source.ts';
import { Simulation } from '../../simulator/kernel/simulation.ts';
import type { Trigger } from '../../simulator/model.ts';
import { summaryOf } from '../../simulator/summary.ts';
import { Diagnosed, Status } from '../exit.ts';
import { accept, compileInput, describe, type Input } from '../input.ts';
import { Progress } from '../progress.ts';
import { simulate } from '../simulate.ts';
import { jsonl, text } from '../trace/lines.ts';
import { perfetto } from '../trace/perfetto.ts';
import { vcd } from '../trace/vcd.ts';

const formats = { text, jsonl, perfetto, vcd };
const CHUNK = 1 << 16;
const LONGEST_HOLD_MS = 100;

export interface TraceOptions extends Input {
  readonly on?: readonly string[];
  readonly format: keyof typeof formats;
}

export async function trace(options: TraceOptions): Promise<number> {
  const compilation = accept(await compileInput(options));
  const { model } = compilation;
  const format = formats[options.format];
  const triggers = (options.on ?? format.defaults(model)).map((on) => triggerOf(on, compilation));
  const simulation = new Simulation(model);
  const output = new Output();
  const writer = format.start(simulation, (text) => (output.held += text), triggers);

  let told = false;
  // Listeners are called in the order that they were added, so this one marks the start of each event.
  for (const type of new Set(triggers.map(({ event }) => event)))
    simulation.emitter(type).listen(() => (told = false));
  triggers.forEach((trigger, index) =>
    simulation.watch(trigger, (event) => {
      if (format.everyTrigger || !told) writer.event(event, index);
      told = true;
      simulation.interrupt();
    }),
  );
  const result = await simulate(simulation, new Progress(fstatSync(process.stdout.fd).isFile()), {
    due: () => (writer.busy ? simulation.cycle + 1 : Infinity),
    look: () => {
      writer.endCycle?.();
      return output.ripe ? output.flush() : undefined;
    },
  });
  writer.end?.();
  await output.flush();
  if (result.success) return Status.done;
  process.stderr.write(`${summaryOf(result, model)}\n`);
  return Status.networkFailed;
}

function triggerOf(text: string, compilation: Compilation): Trigger {
  const { value, error } = compileTrigger(text, compilation);
  if (value) return value;
  const source = new Source('--on', text);
  const diagnostic = { ...error, place: { ...error.place, file: source.path } };
  throw new Diagnosed(describe([diagnostic], { sources: new Map([[source.path, source]]) }));
}

/** Standard output, in chunks. The run waits for each, so a slow reader costs no memory. */
class Output {
  held = '';
  private flushed = performance.now();

  get ripe(): boolean {
    return (
      this.held.length >= CHUNK || (this.held !== '' && performance.now() - this.flushed > LONGEST_HOLD_MS)
    );
  }

  async flush(): Promise<void> {
    // After an error the stream's own listener ends the process.
    await new Promise<void>((resolve) => process.stdout.write(this.held, (error) => error || resolve()));
    this.held = '';
    this.flushed = performance.now();
  }
}
