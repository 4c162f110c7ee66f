import type { Lattice } from '../../../simulator/topology/lattice.ts';
import type { Line } from '../noc-text.ts';
import type { Config } from './config.ts';
import { routesOf } from './routing-table.ts';

const ALGORITHMS = [
  'XY',
  'WEST_FIRST',
  'NORTH_LAST',
  'NEGATIVE_FIRST',
  'ODD_EVEN',
  'DYAD',
  'TABLE_BASED',
] as const;
const SELECTIONS = { RANDOM: 'random', BUFFER_LEVEL: 'most_unheld_credits', NOP: 'neighbors_on_path' };

function strategyOf(config: Config): keyof typeof SELECTIONS {
  return config.choice('selection_strategy', ['RANDOM', 'BUFFER_LEVEL', 'NOP']) ?? 'RANDOM';
}

function selection(config: Config): Line[] {
  return [
    config.line('selection_strategy', `selection = ${SELECTIONS[strategyOf(config)]}`),
    config.line('selection_strategy', 'reroute = true'),
  ];
}

export function writeRouting(config: Config, mesh: Lattice, wireless: boolean): void {
  const { out } = config.job;
  const algorithm = config.choice('routing_algorithm', ALGORITHMS, {
    DELTA: 'It is for multistage networks. Use `XY`.',
  });
  const header = (variant: string): Line => config.line('routing_algorithm', `routing ${variant}`);
  if (!algorithm) return;
  if (wireless) {
    if (algorithm === 'DYAD' || algorithm === 'TABLE_BASED')
      config.refuse('routing_algorithm', 'With `use_winoc`, use `XY` or a turn model.');
    const wired = config.line('routing_algorithm', `wired = ${algorithm.toLowerCase()}`);
    out.block(header('radio_when_attached'), [wired, ...(algorithm === 'XY' ? [] : selection(config))]);
  } else if (algorithm === 'XY') out.statement(header('xy'));
  else if (algorithm === 'TABLE_BASED') {
    const file = config.file('routing_table_filename');
    if (!file) return;
    const { text, offersChoice } = routesOf(file, mesh, config.job);
    out.block(header('table'), [
      config.line('routing_table_filename', `routes = ${text}`),
      ...(offersChoice ? selection(config) : []),
    ]);
  } else if (algorithm === 'DYAD') {
    if (strategyOf(config) !== 'RANDOM')
      config.refuse(
        'routing_algorithm',
        'It imports only with `selection_strategy: RANDOM`. `ODD_EVEN` is its adaptive mode.',
      );
    out.comment(
      "Under random selection DyAD never sees congestion, and always takes odd-even's first choice.",
    );
    out.block(header('rule'), [
      config.line('routing_algorithm', 'ports = [dx < 0 ? west : dy == 0 ? east : dy > 0 ? south : north]'),
    ]);
  } else out.block(header(algorithm.toLowerCase()), selection(config));
}
