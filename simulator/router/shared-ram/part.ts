import { type Field, field, oneOf, Types } from '../../inspect/values.ts';
import type { Model } from '../../model.ts';
import { type Block, type Problem, refuse, warn } from '../../parts/part.ts';
import { defaultsOf, integer, list, optional, port, setting, tuple } from '../../parts/settings.ts';
import { defineRouter, type Site } from '../router.ts';
import { fields, profile } from '../virtual-channel/part.ts';
import { type Settings, settings as base } from '../virtual-channel/settings.ts';
import { maskReasons, RamEvents, SharedRamBank } from './bank.ts';

// Left out are the settings that would read a buffer more than once for a request.
const { vcs, depth, vc_allocator, switch_allocator, route_delay, credit_delay, vc_reuse } = base;

const settings = {
  pairs: setting(
    list(tuple(port, port)),
    [
      ['east', 'west'],
      ['north', 'south'],
    ],
    'The inputs that share a RAM. Any other has its own.',
    RamEvents.mask,
  ),
  ram_width: optional(
    integer('bits', 1),
    'a flit',
    'The widest word of one RAM. It changes only `metrics.rams`.',
  ),
  ram_depth: optional(
    integer('count', 1),
    'as many as needed',
    'The words of one RAM. It changes only `metrics.rams`.',
  ),
  vcs,
  depth,
  vc_allocator,
  switch_allocator,
  route_delay,
  credit_delay,
  vc_reuse,
};

function pipelineOf(block: Block<typeof settings>): Settings {
  return { ...defaultsOf(base), ...block.settings };
}

function check(block: Block<typeof settings>, { topology, routers }: Model): Problem[] {
  const { pairs } = block.settings;
  const shares = topology.routers.some(
    ({ ports }, router) =>
      routers[router].settings === block.settings &&
      pairs.some((pair) => pair.every((it) => ports.includes(it))),
  );
  if (pairs.length > 0 && !shares) {
    const message =
      'No router has both ports of a pair, so no RAM is shared. Name its ports in `pairs`, or write `pairs = []`.';
    return [warn('no-effect', message, 'pairs')];
  }
  const repeated = pairs.flat().find((name, index, names) => names.indexOf(name) < index);
  if (repeated === undefined) return [];
  return [refuse('incompatible', `\`${repeated}\` can be in only one RAM. Name it once.`, 'pairs')];
}

function now(
  times: 'wroteAt' | 'askedAt' | 'maskedAt' | 'readAt',
  { bank, router, port }: Site<SharedRamBank>,
): boolean {
  return bank[times][bank.slot(router, port)] === bank.simulation.cycle;
}

const input: Record<string, Field<Site<SharedRamBank>>> = {
  partner: field(Types.port, 'The input that shares its RAM.', ({ bank, router, port }) => {
    const partner = bank.partner[bank.slot(router, port)];
    return partner < 0 ? null : bank.simulation.model.topology.routers[router].ports[partner];
  }),
  writing: field(Types.boolean, 'Whether it took a RAM port to write in this cycle.', (it) =>
    now('wroteAt', it),
  ),
  reading: field(Types.boolean, 'Whether it took a RAM port to read in this cycle.', (it) =>
    now('readAt', it),
  ),
  requesting: field(Types.boolean, 'Whether it wanted the switch, before masking.', (it) =>
    now('askedAt', it),
  ),
  masked: field(oneOf(maskReasons), 'Why its requests were masked in this cycle, if they were.', (it) =>
    now('maskedAt', it) ? maskReasons[it.bank.maskReason[it.bank.slot(it.router, it.port)]] : null,
  ),
  masked_cycles: field(
    Types.cycles,
    'Cycles in which it was masked so far.',
    (it) => it.bank.maskedCycles[it.bank.slot(it.router, it.port)],
  ),
};

export const sharedRam = defineRouter<typeof settings, SharedRamBank>({
  variant: 'shared_ram',
  doc: 'A virtual-channel router whose inputs share dual-ported RAMs in pairs. A read waits when writes take the ports.',
  settings,
  check,
  events: Object.values(RamEvents),
  metrics: {
    rams: {
      type: Types.count,
      doc: 'RAMs in the network: one for each connected input or pair, or several where one is too small.',
    },
    masked_cycles: {
      type: Types.cycles,
      doc: 'Cycles in which an input was masked, summed over inputs and the whole run.',
    },
  },
  fields: { ...fields, input },
  profile: (block) => profile(pipelineOf(block)),
  create: (block, routers, simulation) =>
    new SharedRamBank(pipelineOf(block), block.settings, routers, simulation),
});
