// `Hubs` and `RadioChannels`. Each has `defaults`, and then entries by number that replace some of them.
import { limits } from '../../../simulator/limits.ts';
import type { Lattice } from '../../../simulator/topology/lattice.ts';
import { type Line, listOf, withUnit } from '../noc-text.ts';
import type { Config } from './config.ts';
import { type Entries, type Entry, isEntries } from './entries.ts';

export interface Radio {
  /** For the topology. */
  readonly hubs: Line;
  readonly settings: readonly Line[];
}

/** A hub or a channel. */
type Member = (key: string) => Entry;

function entriesOf(entry: Entry | undefined): Entries {
  return isEntries(entry?.value) ? entry.value : new Map();
}

function memberOf(config: Config, block: 'Hubs' | 'RadioChannels', number: string): Member {
  const members = entriesOf(config.entries.get(block));
  return (key) => {
    const found = entriesOf(members.get(number)).get(key) ?? entriesOf(members.get('defaults')).get(key);
    if (found) return found;
    const missing = { ...(config.entries.get(block) ?? config.entry('use_winoc')), key, value: '1' };
    config.error(
      missing,
      'missing-setting',
      `\`${block}\` needs \`${key}\`, under \`defaults\` or under \`${number}\`.`,
    );
    return missing;
  };
}

/** What `read` gives for each member. One radio has one value, so members that differ are refused. */
function common<T>(config: Config, members: readonly Member[], key: string, read: (entry: Entry) => T): T {
  const [first, ...others] = members.map((member) => read(member(key)));
  const odd = others.findIndex((it) => String(it) !== String(first));
  if (odd >= 0) {
    const message = `Flitscope lacks hubs or radio channels that differ in \`${key}\`, which would change the result. Give them all the same.`;
    config.error(members[odd + 1](key), 'unsupported', message);
  }
  return first;
}

function tokenSettings(config: Config, entry: Entry): string[] {
  const [name = entry, cycles] = config.items(entry) as (Entry | undefined)[];
  const policy = config.choice(name, ['TOKEN_PACKET', 'TOKEN_HOLD', 'TOKEN_MAX_HOLD']);
  if (!policy || policy === 'TOKEN_PACKET') return [];
  if (!cycles)
    config.error(entry, 'missing-setting', `\`${policy}\` needs its cycles, as in \`[${policy}, 100]\`.`);
  const hold = `hold = ${withUnit(cycles ? config.integer(cycles, 1) : 1, 'cycle')}`;
  return policy === 'TOKEN_HOLD' ? [hold, 'release_early = false'] : [hold];
}

function channelSettings(config: Config, hubs: readonly Member[]): Line[] {
  const numbers = (entry: Entry): number[] =>
    [...new Set(config.items(entry).map((it) => config.integer(it)))].sort((a, b) => a - b);
  const used = common(config, hubs, 'tx_radio_channels', numbers);
  const sending = hubs[0]('tx_radio_channels');
  if (used.length === 0) {
    config.error(
      sending,
      'out-of-range',
      'The hubs send on no channel. List one, or set `use_winoc: false`.',
    );
    return [];
  }
  for (const heard of hubs.map((hub) => hub('rx_radio_channels'))) {
    if (used.every((channel) => numbers(heard).includes(channel))) continue;
    config.error(
      heard,
      'unsupported',
      `Flitscope lacks hubs whose \`rx_radio_channels\` leave out a channel that is sent on. List ${listOf(used)}.`,
    );
  }
  const channels = used.map((number) => memberOf(config, 'RadioChannels', `${number}`));
  const rate = common(config, channels, 'data_rate', (it) => config.real(it, Number.EPSILON, 1e9));
  return [
    config.line(channels[0]('data_rate'), `bandwidth = ${rate} Gbit/s`),
    ...(used.length > 1 ? [config.line(sending, `channels = ${used.length}`)] : []),
    ...common(config, channels, 'mac_policy', (it) => tokenSettings(config, it)).map((text) =>
      config.line(channels[0]('mac_policy'), text),
    ),
  ];
}

/** Nothing where the radio is off, or has no two hubs to join. */
export function radioOf(config: Config, mesh: Lattice): Radio | undefined {
  if (!config.flag('use_winoc')) return undefined;
  if (config.integer('winoc_dst_hops') > 0)
    config.refuse('winoc_dst_hops', 'It is for butterflies. Set it to 0.');
  const block = config.entries.get('Hubs');
  const hubs = [...entriesOf(block).values()]
    .filter(({ key }) => key !== 'defaults')
    .map((entry) => ({
      number: config.integer({ ...entry, key: 'the name of a hub', value: entry.key }),
      hub: memberOf(config, 'Hubs', entry.key),
    }))
    .sort((a, b) => a.number - b.number)
    .map(({ hub }) => hub)
    .filter((hub) => config.items(hub('attached_nodes')).length > 0);
  if (!block || hubs.length < 2) {
    config.warn(
      'use_winoc',
      'no-effect',
      'No two `Hubs` have `attached_nodes`, so no packet takes the radio.',
    );
    return undefined;
  }
  const attached = hubs.map((hub) =>
    listOf(config.items(hub('attached_nodes')).map((it) => config.integer(it, 0, mesh.count - 1))),
  );
  // A hub's two buffers in each direction are in series, so they count as one.
  const depth = (name: string, ...keys: string[]): Line => {
    const flits = keys.reduce(
      (sum, key) => sum + common(config, hubs, key, (it) => config.integer(it, 1)),
      0,
    );
    return config.line(hubs[0](keys[0]), `${name} = ${withUnit(flits, 'flit')}`);
  };
  config.warn(
    'use_winoc',
    'import-differs',
    "The radio has Noxim's routes, rate and token policy, but a hub's own delays are not Noxim's, and it buffers a packet before it sends.",
  );
  return {
    hubs: config.line(block, `hubs = ${listOf(attached)}`),
    settings: [
      ...channelSettings(config, hubs),
      config.line('n_virtual_channels', `vcs = ${config.integer('n_virtual_channels', 1, limits.vcs)}`),
      depth('depth', 'tx_buffer_size', 'from_tile_buffer_size'),
      depth('output_depth', 'rx_buffer_size', 'to_tile_buffer_size'),
    ],
  };
}
