import { Types } from '../../inspect/values.ts';
import { serialisation } from '../../link/link.ts';
import type { Model } from '../../model.ts';
import { type Block, type Problem, refuse } from '../../parts/part.ts';
import { packetKindsOf } from '../../traffic/packet-kinds.ts';
import type { Access } from '../../traffic/traffic.ts';
import { bufferless, MOST_RECORDS } from '../bufferless.ts';
import { isProtection, refuseInstruments } from '../refusals.ts';
import { defineRouter } from '../router.ts';
import { SlottedBank } from './bank.ts';
import { fields } from './fields.ts';
import { isTreeOfRings } from './rings.ts';
import { settings, SlotEvents } from './settings.ts';

/** A node that answers reads and sends other packets too. Its completions could be stuck behind those for good. */
function sendingMemory(model: Model): number | undefined {
  const nodes = [...model.topology.nodes.keys()];
  const flows = model.traffic.flatMap((block) => {
    const streams = block.part.streams?.(block, model);
    return packetKindsOf(block).map(({ name }, kind) => ({
      block,
      completes: name === ('completion' satisfies Access['command']),
      leaves: (src: number) => !streams || nodes.some((dst) => streams[kind].packets(src, dst) > 0),
    }));
  });
  const memories = flows.flatMap((it) => (it.completes ? (it.block.to ?? nodes).filter(it.leaves) : []));
  return [...new Set(memories)].find((node) => flows.some((it) => !it.completes && it.leaves(node)));
}

function misfit({ part }: Block, model: Model): string | undefined {
  const { topology, routers, links, routing } = model;
  if (!isTreeOfRings(topology) || topology.subnets > 1 || topology.links.length === 0)
    return 'Slots go round a `ring`, `bridged_rings` or a `hierarchical_ring`, of one subnet. Use one of those.';
  if (routers.some((it) => it.part !== part))
    return 'Slots never stall, so no other kind of router can be among these. Make them all `slotted`.';
  if ([...new Set(links)].some((it) => !it.part.unchecked || serialisation(it, model) > 1))
    return 'Slots never stall, so the links have no flow control and carry a flit in each cycle. Give them only a `latency`.';
  if (routing.adaptive || routing.starts)
    return 'A fixed table picks the channel of each flit. Use a routing that does not choose, such as `shortest`.';
  const memory = sendingMemory(model);
  if (memory === undefined) return undefined;
  return `Node ${topology.nodes[memory].name} answers reads, so its other packets could hold up its completions for good. Send those from another node.`;
}

function check(block: Block<typeof settings>, model: Model): Problem[] {
  const { topology, routers, links } = model;
  const reason = misfit(block, model);
  const refusals = reason
    ? [refuse('incompatible', reason)]
    : refuseInstruments(
        model,
        (part) => part.breaks !== undefined || isProtection(part),
        'Slots never stall, so no flit can wait for a link or be held back',
      );
  // Every block would give the same reason.
  if (refusals.length > 0)
    return routers.find((it) => it.part === block.part)?.settings === block.settings ? refusals : [];
  const slots = links.reduce((sum, it, id) => sum + (it.settings.latency ?? topology.links[id].latency), 0);
  if (slots + links.length * block.settings.depth > MOST_RECORDS)
    return [
      refuse('too-large', `The rings and their buffers have over ${MOST_RECORDS} slots. Make them smaller.`),
    ];

  const { device, addresses } = block.settings;
  const supervisors = routers.filter((it) => it.settings.device === 'supervisor').length;
  if (device === 'supervisor' && supervisors > 1)
    return [
      refuse('incompatible', `There are ${supervisors} supervisors. Name one router after \`at\`.`, 'device'),
    ];
  if (supervisors > 0 || (device === 'any' && !addresses)) return [];
  const message =
    'This can raise alerts, which only a supervisor removes. Give one router `device = supervisor`.';
  return [refuse('incompatible', message, addresses ? 'addresses' : 'device')];
}

export const slotted = defineRouter<typeof settings, SlottedBank>({
  variant: 'slotted',
  doc: 'A stop on a ring of one-flit slots that never stall. A blocked sender reserves a passing slot, and a full receiver lets a flit go round again.',
  settings,
  events: Object.values(SlotEvents),
  fields,
  metrics: {
    bounces: { type: Types.count, doc: 'How often a flit had to go round again, in the whole run.' },
    alerts: { type: Types.count, doc: 'Flits on which an alert was raised, in the whole run.' },
    effective_bandwidth: {
      type: Types.rate,
      doc: 'Flits inserted, over the cycles in which an outgoing port had one waiting, in the whole run.',
    },
  },
  fits: isTreeOfRings,
  check,
  oneBank: true,
  profile: () => ({ ...bufferless, link: 'none', drops: true }),
  create: (_, __, simulation) => new SlottedBank(simulation),
});
