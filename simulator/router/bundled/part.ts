import { Types } from '../../inspect/values.ts';
import { limits } from '../../limits.ts';
import type { Model } from '../../model.ts';
import { type Block, type Problem, refuse, withoutEffect } from '../../parts/part.ts';
import { FatTree } from '../../topology/fat-tree.ts';
import { bufferless, MOST_RECORDS } from '../bufferless.ts';
import { isProtection, refuseInstruments } from '../refusals.ts';
import { defineRouter } from '../router.ts';
import { BundledBank } from './bank.ts';
import { fields } from './fields.ts';
import { lanesInRow, lanesOut } from './schemes.ts';
import { BundleEvents, settings } from './settings.ts';

type BundledBlock = Block<typeof settings>;

const unusedBy = {
  equal: ['increment', 'level'],
  geometric: ['lanes', 'increment', 'level'],
  arithmetic: ['lanes'],
  mixed: ['lanes'],
  controlled: ['lanes', 'increment'],
};

function checkLanes({ settings: values }: BundledBlock, { topology }: Model): Problem[] {
  const { scheme, increment } = values;
  const { geometry: tree, routers, nodes } = topology;
  let widest = values.lanes;
  if (scheme !== 'equal') {
    if (!(tree instanceof FatTree))
      return [
        refuse('incompatible', `The \`${scheme}\` scheme is for a \`fat_tree\`. Use \`equal\`.`, 'scheme'),
      ];
    if (!unusedBy[scheme].includes('increment') && increment % tree.radix !== 0) {
      const message = `The lanes are shared among ${tree.radix} downward outputs. Make it a multiple of that.`;
      return [refuse('out-of-range', message, 'increment')];
    }
    widest = lanesInRow(values, tree, 0);
  }
  if (widest > limits.vcs) {
    const message = `The bottom row would have ${widest} lanes to each node; the limit is ${limits.vcs}. Use a thinner scheme.`;
    return [refuse('too-large', message, 'scheme')];
  }
  const lanes = widest * routers.reduce((sum, { ports }) => sum + ports.length, 0);
  if (lanes + nodes.length * (values.slots + values.cells) <= MOST_RECORDS) return [];
  return [refuse('too-large', `There would be over ${MOST_RECORDS} lanes, slots and cells. Use fewer.`)];
}

function checkClock(block: BundledBlock, { network }: Model): Problem[] {
  const { client_clock } = block.settings;
  if (client_clock === undefined) return withoutEffect(block, ['cells'], 'there is no `client_clock`');
  const ratio = client_clock / network.settings.clock;
  if (Math.max(ratio, 1 / ratio) <= limits.delay) return [];
  return [
    refuse(
      'out-of-range',
      `Keep it within ${limits.delay} times the base clock, either way.`,
      'client_clock',
    ),
  ];
}

const SINCE = "The mean time from a measured packet's entering its first router until";

export const bundled = defineRouter<typeof settings, BundledBank>({
  variant: 'bundled',
  doc: "A router without buffers, whose outputs are bundles of lanes. A head takes any free lane, and a cycle for each router. Whole packets are gathered in each node's memory.",
  settings,
  events: Object.values(BundleEvents),
  fields,
  metrics: {
    lane_waits: { type: Types.count, doc: 'How often a head found no lane free, in the whole run.' },
    first_line_delay: { type: Types.cycles, doc: `${SINCE} its first line is in the central memory.` },
    read_delay: { type: Types.cycles, doc: `${SINCE} its node begins to read it.` },
  },
  check: (block, model) => [
    ...checkLanes(block, model),
    ...checkClock(block, model),
    ...withoutEffect(block, unusedBy[block.settings.scheme], `the scheme is \`${block.settings.scheme}\``),
    ...refuseInstruments(model, isProtection, 'These routers have no buffers to send a flit again from'),
  ],
  oneBank: true,
  profile: (block) => ({
    ...bufferless,
    link: 'freeze',
    trunks: (topology, router, port) =>
      Math.min(limits.vcs, lanesOut(block.settings, topology, router, port)),
  }),
  create: (_, routers, simulation) => new BundledBank(routers, simulation),
});
