import { queueSummary } from '../../inspect/summaries.ts';
import { field, Types } from '../../inspect/values.ts';
import { CoreEvents } from '../../kernel/events.ts';
import type { Queue } from '../../kernel/queue.ts';
import { type Block, type Problem, warn } from '../../parts/part.ts';
import { choice, integer, setting } from '../../parts/settings.ts';
import { arbiterKinds } from '../allocation/arbiters.ts';
import type { Contest } from '../allocation/contest.ts';
import { checkPortPairs } from '../queueing.ts';
import { defineRouter, type Site } from '../router.ts';
import { arbiter, depth, routerDelay } from '../settings.ts';
import { settings as base } from '../virtual-channel/settings.ts';
import { flitWait, OutputBufferedBank, SEND_DELAY } from './bank.ts';

const settings = {
  vcs: base.vcs,
  depth,
  output_depth: setting(
    integer('flits', 1, 1 << 20),
    2,
    'Flits in the buffer of each output VC.',
    CoreEvents.switchGrant,
  ),
  arbiter: setting(
    choice({ ...arbiterKinds, first_come: 'The flit that reached the router first; `matrix` among equals.' }),
    'matrix',
    arbiter.doc,
  ),
  router_delay: routerDelay(SEND_DELAY + 1, 3),
};

function checkDepth(block: Block<typeof settings>): Problem[] {
  const stay = block.settings.router_delay - SEND_DELAY;
  if (block.settings.output_depth >= stay) return [];
  const message = `A flit stays ${stay} cycles in its output buffer, so one VC cannot keep its link busy. Raise \`output_depth\` to ${stay}.`;
  return [warn('shallow-buffer', message, 'output_depth')];
}

type At = Site<OutputBufferedBank>;

function channelOf({ bank, router, port }: At): number {
  return bank.simulation.wiring.firstOutput[router] + port;
}

function bufferOf(it: At): Queue {
  return it.bank.output(it.bank.simulation.wiring.firstLane[channelOf(it)] + it.vc);
}

function vcOrder({ bank, router, port }: At, contest: Contest, vcs: number): string {
  const order = contest.ranking(bank.simulation.wiring.unit[router], port, [...Array(vcs).keys()]);
  return order.map((vc) => `vc${vc}`).join(', ');
}

export const outputBuffered = defineRouter<typeof settings, OutputBufferedBank>({
  variant: 'output_buffered',
  doc: 'A wormhole router with a FIFO for each VC at its outputs as well as its inputs. A head claims an output VC as it crosses, and each link is granted flit by flit.',
  settings,
  events: [flitWait],
  check: (block, model) => [...checkPortPairs(block, model), ...checkDepth(block)],
  fields: {
    input: {
      arbiter: field(Types.text, 'Its VCs, in the order that it now prefers them.', (it) =>
        vcOrder(it, it.bank.atInputs, it.bank.simulation.wiring.profiles[it.router].vcs),
      ),
    },
    output: {
      arbiter: field(
        Types.text,
        'The inputs, in the order that it now prefers them.',
        ({ bank, router, port }) => bank.inputOrder(bank.atOutputs, router, port),
      ),
      link_arbiter: field(Types.text, 'Its VCs, in the order that its link now prefers them.', (it) =>
        vcOrder(it, it.bank.atLinks, it.bank.simulation.wiring.vcs[channelOf(it)]),
      ),
    },
    outputVc: {
      occupancy: field(Types.flits, 'Flits in its output buffer.', (it) => bufferOf(it).occupancy),
      buffer: field(Types.text, 'Those flits, front first.', (it) => queueSummary(bufferOf(it))),
    },
  },
  profile: ({ settings }) => ({
    vcs: settings.vcs,
    depth: settings.depth,
    vcReuse: 'tail_sent',
    link: 'valid_ready',
    timing: { head: settings.router_delay, body: settings.router_delay, send: SEND_DELAY, exact: false },
    nodes: { byAge: settings.arbiter === 'age' },
  }),
  create: (block, routers, simulation) => new OutputBufferedBank(block.settings, routers, simulation),
});
