import { Collection, field, listOf, Types } from '../../inspect/values.ts';
import { limits } from '../../limits.ts';
import { type Block, type Problem, refuse, withoutEffect } from '../../parts/part.ts';
import { checkNoEscape } from '../escape.ts';
import { defineRouter } from '../router.ts';
import { OUTPUT_DELAY, TokenRadioBank } from './bank.ts';
import { airTime, events, settings } from './settings.ts';

function checkTimes(block: Block<typeof settings>): Problem[] {
  const { bandwidth, hold } = block.settings;
  const cycles = airTime(block.settings);
  if (bandwidth.of === 'packets')
    return [refuse('wrong-unit', 'Give the bandwidth of a radio in Gbit/s or flits/cycle.', 'bandwidth')];
  if (cycles > limits.delay)
    return [
      refuse(
        'out-of-range',
        `A flit would take over ${limits.delay} cycles. Raise the bandwidth.`,
        'bandwidth',
      ),
    ];
  if (hold === undefined) return withoutEffect(block, ['release_early'], 'there is no `hold`');
  return hold < cycles
    ? [
        refuse(
          'out-of-range',
          `A flit is on the air for ${cycles} cycles. Hold the token at least that long.`,
          'hold',
        ),
      ]
    : [];
}

export const tokenRadio = defineRouter<typeof settings, TokenRadioBank>({
  variant: 'token_radio',
  doc: 'A medium that its inputs share. A token goes round them, a step a cycle, and its holder sends a packet that it has buffered and that the receiver has room for.',
  settings,
  events: Object.values(events),
  metrics: {
    radio_packets: { type: Types.count, doc: 'Packets that went over the air during measurement.' },
    radio_flits: { type: Types.flits, doc: 'Flits that went over the air during measurement.' },
  },
  fields: {
    router: {
      token: field(
        listOf(Types.count),
        'For each channel, the station that has its token. Hubs are stations in the order of `hubs`.',
        ({ bank, router }) => new Collection(bank.channels, (channel) => bank.holder(router, channel)),
      ),
    },
    outputVc: {
      occupancy: field(
        Types.flits,
        'Flits in its receive buffer, those on the air included.',
        ({ bank, router, port, vc }) => {
          const { firstLane, firstOutput } = bank.simulation.wiring;
          return bank.output(firstLane[firstOutput[router] + port] + vc).occupancy;
        },
      ),
    },
  },
  check: (block, model) => [...checkTimes(block), ...checkNoEscape(model)],
  profile: ({ settings }) => ({
    vcs: settings.vcs,
    depth: settings.depth,
    vcReuse: 'tail_sent',
    link: 'credit',
    timing: {
      head: airTime(settings) + OUTPUT_DELAY,
      body: OUTPUT_DELAY,
      storesPackets: true,
      // A packet also waits for the token.
      exact: false,
    },
    datapath: { rate: settings.channels / airTime(settings) },
  }),
  create: (block, routers, simulation) => new TokenRadioBank(block.settings, routers, simulation),
});
