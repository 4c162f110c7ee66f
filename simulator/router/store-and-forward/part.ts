import { longestPacketOf } from '../../analysis/offered.ts';
import { field, Types } from '../../inspect/values.ts';
import { Holder } from '../../kernel/lanes.ts';
import { inputName } from '../../kernel/names.ts';
import type { Model } from '../../model.ts';
import { type Block, type Problem, refuse, withoutEffect } from '../../parts/part.ts';
import { trafficName } from '../../traffic/traffic.ts';
import { defineRouter, profileOf, type Site, unitOf } from '../router.ts';
import { packetHide, StoreAndForwardBank } from './bank.ts';
import { vcTimeout } from './selectors.ts';
import { settings } from './settings.ts';

function checkRoom(block: Block<typeof settings>, model: Model): Problem[] {
  const own = (router: number): boolean => model.routers[router].settings === block.settings;
  if (!model.routers.some((_, router) => own(router))) return [];
  const fed = new Set(
    model.topology.links.filter(({ from }) => own(from)).map(({ to }) => model.routers[to]),
  );
  const room = Math.min(block.settings.depth, ...[...fed].map((it) => profileOf(it).depth));
  for (const traffic of model.traffic) {
    const longest = longestPacketOf(traffic, model);
    if (longest <= room) continue;
    const where = room < block.settings.depth ? 'a neighbour of these routers' : 'these routers';
    const message = `Packets are stored whole, but ${trafficName(traffic, model)} has some of ${longest} flits, and the buffers of ${where} hold ${room}. Raise their \`depth\`.`;
    return [refuse('incompatible', message, 'depth')];
  }
  return [];
}

function accepts({ bank: { simulation }, router, port, vc }: Site<StoreAndForwardBank>): boolean {
  const { model, wiring, fabric } = simulation;
  const lane = wiring.inputLane(router, port, vc);
  const longest = model.traffic.reduce((most, it) => Math.max(most, longestPacketOf(it, model)), 1);
  return fabric.holder(lane) === Holder.Free && fabric.credits(lane) >= longest;
}

export const storeAndForward = defineRouter<typeof settings, StoreAndForwardBank>({
  variant: 'store_and_forward',
  doc: 'A packet moves on only when all of it has arrived, and the next buffer has room for all of it. A hop takes a cycle for the grant and one for each flit.',
  settings,
  events: [packetHide, vcTimeout],
  fields: {
    input: {
      visible: field(Types.count, 'The VC that the arbiters see.', (it) =>
        it.bank.selectors.visible(unitOf(it), it.port),
      ),
      timer: field(Types.cycles, 'How long they have seen it without a grant.', (it) =>
        it.bank.selectors.timer(unitOf(it), it.port),
      ),
    },
    inputVc: {
      accept: field(
        Types.boolean,
        'Whether its sender may start a packet: none is being sent, and the longest would fit.',
        accepts,
      ),
    },
    output: {
      arbiter: field(Types.text, 'The inputs, in the order that it now prefers them.', (it) => {
        const { ports } = it.bank.simulation.model.topology.routers[it.router];
        return it.bank.arbiters
          .ranking(unitOf(it), it.port)
          .map((input) => ports[input])
          .join(', ');
      }),
      owner: field(Types.text, 'The input whose packet is crossing.', (it) => {
        const lane = it.bank.granted[unitOf(it) * it.bank.maxPorts + it.port];
        return lane < 0 ? null : inputName(it.bank.simulation, lane);
      }),
    },
  },
  check: (block, model) => [
    ...checkRoom(block, model),
    ...(block.settings.vcs === 1 ? withoutEffect(block, ['vc_timeout'], 'there is one VC') : []),
  ],
  profile: ({ settings }) => ({
    vcs: settings.vcs,
    depth: settings.depth,
    vcReuse: 'tail_sent',
    link: 'valid_ready',
    timing: { head: 1, body: 0, storesPackets: true, exact: false },
  }),
  create: ({ settings, place }, routers, simulation) =>
    new StoreAndForwardBank(settings, place, routers, simulation),
});
