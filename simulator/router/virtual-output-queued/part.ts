import { Collection, field, Types } from '../../inspect/values.ts';
import { inputName } from '../../kernel/names.ts';
import { limits } from '../../limits.ts';
import type { Model } from '../../model.ts';
import { type Block, type Problem, refuse, withoutEffect } from '../../parts/part.ts';
import { straightOn } from '../../topology/straight.ts';
import { checkNoEscape } from '../escape.ts';
import { defineRouter, type RouterFields } from '../router.ts';
import { VirtualOutputQueuedBank } from './bank.ts';
import { BYPASS_DELAY, events, ROUTE_DELAY, settings, SWITCH_DELAY } from './settings.ts';
import { outputOf, ownerOf, queueFor } from './views.ts';

function check(block: Block<typeof settings>, model: Model): Problem[] {
  const members = model.topology.routers.filter(
    (_, router) => model.routers[router].settings === block.settings,
  );
  const ports = members.reduce((most, site) => Math.max(most, site.ports.length), 0);
  const problems = checkNoEscape(model);
  if (members.length * ports ** 2 * block.settings.vcs > limits.bufferSlots)
    problems.push(
      refuse(
        'too-large',
        'A queue for each VC and output of these routers would not fit in memory. Use fewer VCs, or another kind of router.',
      ),
    );
  if (
    block.settings.bypass &&
    !members.some((site) => site.ports.some((_, port) => straightOn(site, port) >= 0))
  )
    problems.push(...withoutEffect(block, ['bypass'], 'no port of these routers has an opposite'));
  return problems;
}

const fields: RouterFields<VirtualOutputQueuedBank> = {
  inputVc: {
    queued: field(
      { kind: 'ports', of: Types.flits },
      'Flits in its queue for each output.',
      ({ bank, router, port, vc }) => {
        const { wiring, model } = bank.simulation;
        const { ports } = model.topology.routers[router];
        return new Collection(
          ports.length,
          (output) => queueFor(bank, wiring.inputLane(router, port, vc), output).occupancy,
          ports,
        );
      },
    ),
  },
  output: {
    owner: field(Types.text, 'The input whose packet has it.', ({ bank, router, port }) => {
      const lane = ownerOf(bank, router, port);
      return lane < 0 ? null : inputName(bank.simulation, lane);
    }),
    bypassing: field(
      Types.boolean,
      'Whether that packet has the bypass.',
      ({ bank, router, port }) => bank.bypassing[outputOf(bank, router, port)] !== 0,
    ),
  },
};

export const virtualOutputQueued = defineRouter<typeof settings, VirtualOutputQueuedBank>({
  variant: 'virtual_output_queued',
  doc: 'Each input VC sorts its packets into a queue for every output, so a blocked one does not hold up the others. Four stages, as in the default router, or one over the bypass.',
  settings,
  events: Object.values(events),
  metrics: { bypasses: { type: Types.count, doc: 'How often a packet got the bypass during measurement.' } },
  fields,
  check,
  profile: ({ settings }) => ({
    vcs: settings.vcs,
    depth: settings.depth,
    vcReuse: 'tail_sent',
    link: 'credit',
    timing: {
      head: ROUTE_DELAY + 1 + SWITCH_DELAY,
      body: SWITCH_DELAY,
      straight: settings.bypass ? BYPASS_DELAY : undefined,
      // Credits return as flits enter the queues, earlier than the analyses reckon.
      exact: false,
    },
    holds: settings.interleave ? undefined : 'output',
  }),
  create: (block, routers, simulation) => new VirtualOutputQueuedBank(block.settings, routers, simulation),
});
