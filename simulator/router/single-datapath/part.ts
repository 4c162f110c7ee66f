import { queueSummary } from '../../inspect/summaries.ts';
import { type Field, field, Types } from '../../inspect/values.ts';
import { inputName } from '../../kernel/names.ts';
import { defineRouter, type Site } from '../router.ts';
import { depth } from '../settings.ts';
import { order } from '../ways.ts';
import { DatapathBank, Register } from './bank.ts';
import { DatapathEvents } from './events.ts';

const settings = { depth, order };

function registerField(register: Register, doc: string): Field<Site<DatapathBank>> {
  return field(Types.text, doc, ({ bank, router }) => queueSummary(bank.register(router, register)));
}

export const singleDatapath = defineRouter<typeof settings, DatapathBank>({
  variant: 'single_datapath',
  doc: 'One pipeline of four cycles serves all inputs in turn, a flit a cycle in total. While the flit in hand is blocked it serves none, so two neighbours can deadlock under any routing.',
  settings,
  events: Object.values(DatapathEvents),
  fields: {
    router: {
      last: field(Types.port, 'The input that the scheduler served last.', ({ bank, router }) => {
        const unit = bank.simulation.wiring.unit[router];
        const lane = bank.inputs[unit].at(bank.last[unit]);
        return lane === undefined ? null : inputName(bank.simulation, lane);
      }),
      routing_register: registerField(
        Register.Routing,
        'The flit that is being routed, and what it waits for.',
      ),
      output_register: registerField(
        Register.Output,
        'The flit that is offered to a neighbour, and what it waits for.',
      ),
      halted: field(Types.cycles, 'How long it has stood still; 0 while it moves.', ({ bank, router }) => {
        const since = bank.haltedAt[bank.simulation.wiring.unit[router]];
        return since < 0 ? 0 : bank.simulation.cycle + 1 - since;
      }),
    },
  },
  profile: ({ settings }) => ({
    vcs: 1,
    depth: settings.depth,
    vcReuse: 'has_credit',
    link: 'valid_ready',
    timing: {
      head: 3,
      body: 3,
      // What counts for the round trip: a flit frees its slot after one cycle, and claims the next only as it leaves.
      send: 1,
      exact: false,
    },
    holds: 'router',
    datapath: { rate: 1 },
  }),
  create: (block, routers, simulation) => new DatapathBank(block.settings.order, routers, simulation),
});
