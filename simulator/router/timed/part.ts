import { type Field, field, Shape, Types } from '../../inspect/values.ts';
import type { Model } from '../../model.ts';
import { type Block, type Problem, refuse } from '../../parts/part.ts';
import { real, type Setting, setting } from '../../parts/settings.ts';
import { defineRouter, type RouterPart, type Site } from '../router.ts';
import { arbiter, depth } from '../settings.ts';
import { elementEnter, time, TimedBank, timingViolation } from './bank.ts';
import { cyclesOf, type Design, elements, longestNominal, SIGMA_LIMIT } from './chip.ts';

/** With more, a drawn delay could be negative. */
export const LARGEST_SIGMA = 0.33;

function nominal(element: string): Setting<number> {
  return setting(real('time', 1e-6), 1, `The nominal delay of ${element}.`, elementEnter);
}

const settings = {
  depth,
  arbiter,
  buffer_time: nominal('an input buffer'),
  allocator_time: nominal('the switch allocator'),
  crossbar_time: nominal('the crossbar, with the link that it drives'),
  sigma: setting(
    real('fraction', 0, LARGEST_SIGMA),
    0,
    `The standard deviation of each delay, as a share of its nominal value. Each router draws its own, within ${SIGMA_LIMIT} sigma.`,
    timingViolation,
  ),
};

type TimedBlock = Block<typeof settings>;

function designOf({ settings: s }: TimedBlock, router: number): Design {
  return { router, nominal: [s.buffer_time, s.allocator_time, s.crossbar_time], sigma: s.sigma };
}

export function designsOf({ routers }: Model): Design[] {
  return routers.flatMap((block, router) =>
    block.part === timed ? designOf(block as unknown as TimedBlock, router) : [],
  );
}

const periods = new WeakMap<Model, number>();

/** In ns: that of the network's clock where the file sets one, or else the longest nominal delay. */
export function periodOf(model: Model): number {
  const { written, settings } = model.network;
  if (written.has('clock')) return 1e9 / settings.clock;
  const period = periods.get(model) ?? longestNominal(designsOf(model));
  periods.set(model, period);
  return period;
}

function check(block: TimedBlock, model: Model): Problem[] {
  if (!model.network.written.has('clock')) return [];
  const period = periodOf(model);
  return designOf(block, 0).nominal.flatMap((delay, element) => {
    if (cyclesOf(delay, period) === 1) return [];
    const message = `The nominal delay of the ${elements[element]}, ${delay} ns, is longer than the clock period of ${Number(period.toPrecision(6))} ns. Lower the network's \`clock\`, or leave it out.`;
    return refuse('incompatible', message, `${elements[element]}_time`);
  });
}

interface Element {
  readonly nominal: number;
  readonly delay: number;
  readonly period: number;
}

const elementShape = new Shape<Element>(
  'element',
  {
    nominal: field(time, 'Its delay as designed.', (it) => it.nominal),
    delay: field(time, 'Its delay as drawn for this router.', (it) => it.delay),
    slack: field(time, 'The clock period less its delay.', (it) => it.period - it.delay),
    cycles: field(Types.cycles, 'How long it holds a flit.', (it) => cyclesOf(it.delay, it.period)),
  },
  ({ nominal, delay, period }) =>
    `${delay.toFixed(3)} ns  nominal ${nominal}  slack ${(period - delay).toFixed(3)}`,
);

function elementField(element: number): Field<Site<TimedBank>> {
  return field(elementShape.type, `The timing of its ${elements[element]}.`, ({ bank, router }) => {
    const unit = bank.simulation.wiring.unit[router];
    const [nominal, delay] = [bank.designs[unit].nominal[element], bank.delays[unit][element]];
    return elementShape.of({ nominal, delay, period: bank.period });
  });
}

export const timed: RouterPart<typeof settings, TimedBank> = defineRouter<typeof settings, TimedBank>({
  variant: 'timed',
  doc:
    'A wormhole pipeline of input buffer, switch allocator and crossbar, each with a delay in time. The clock period is the longest ' +
    "nominal delay, unless the network's `clock` is set. An element that turns out slower holds each flit for a second cycle.",
  settings,
  events: [elementEnter, timingViolation],
  metrics: {
    clock_period: { type: time, doc: 'The length of a cycle, in ns.' },
    slow_elements: { type: Types.count, doc: 'Elements whose drawn delay is longer than the clock period.' },
    timing_met: {
      type: Types.count,
      doc: '1 if no element is slow, or else 0. Its mean over seeds is the timing yield.',
    },
    timing_violations: {
      type: Types.count,
      doc: 'How often a flit entered a slow element, over the whole run.',
    },
  },
  fields: { router: Object.fromEntries(elements.map((name, element) => [name, elementField(element)])) },
  check,
  profile: ({ settings }) => ({
    vcs: 1,
    depth: settings.depth,
    vcReuse: 'tail_sent',
    link: 'valid_ready',
    timing: { head: 2, body: 2, queuesAtOutputs: settings.sigma > 0, exact: settings.sigma === 0 },
    nodes: { byAge: settings.arbiter === 'age' },
  }),
  create: (block, routers, simulation) =>
    new TimedBank(
      block.settings,
      routers.map((router) => designOf(block, router)),
      periodOf(simulation.model),
      simulation,
    ),
});
