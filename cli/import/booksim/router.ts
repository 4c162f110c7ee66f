import { type Line, withUnit } from '../noc-text.ts';
import type { Config } from './config.ts';
import type { Key } from './keys.ts';
import { callOf } from './syntax.ts';

const allocators = {
  islip: 'islip',
  separable_input_first: 'separable_input_first',
  separable_output_first: 'separable_output_first',
  wavefront: 'wavefront',
  rr_wavefront: 'fair_wavefront',
};

interface Allocator {
  readonly lines: (Line | false)[];
  /** Only a separable one has a choice. */
  readonly arbiter?: string;
}

function allocatorOf(config: Config, key: 'vc_allocator' | 'sw_allocator', prefix: string): Allocator {
  const { name, args } = callOf(config.text(key));
  const kind = config.choice(key, allocators, ['pim', 'loa', 'max_size', 'select', 'piggyback'], name);
  const iterations = kind === 'islip' && args.length > 0 ? config.integer(key, 1, undefined, args[0]) : 1;
  const lines = [
    config.line(key, `${prefix}_allocator = ${kind}`),
    iterations > 1 && config.line(key, `${prefix}_iterations = ${iterations}`),
  ];
  if (!kind?.startsWith('separable')) return { lines };
  const arbiter = callOf(args.at(0) ?? 'round_robin').name;
  return {
    lines,
    arbiter: config.choice(key, { round_robin: 'round_robin', matrix: 'matrix' }, ['tree'], arbiter),
  };
}

function arbiterOf(config: Config, vc: Allocator, sw: Allocator): Line | false {
  const lacking = ['network_age', 'local_age', 'queue_length', 'hop_count', 'sequence'];
  const byAge = config.choice('priority', { none: false, class: false, age: true }, lacking);
  const matrix = vc.arbiter === 'matrix' || sw.arbiter === 'matrix';
  if (matrix && (vc.arbiter === 'round_robin' || sw.arbiter === 'round_robin')) {
    config.refuse('sw_allocator', 'Give both the same.', 'mix of matrix and round-robin allocators');
  }
  if (matrix && byAge)
    config.refuse('priority', 'Use one or the other.', 'priority = age with matrix arbiters');
  if (byAge) return config.line('priority', 'arbiter = age');
  return matrix && config.line('sw_allocator', 'arbiter = matrix');
}

function refuseWhatIsLacking(config: Config): void {
  config.choice('router', { iq: true }, ['event', 'chaos']);
  config.requireDefault('buffer_policy', 'Every VC has a buffer of its own, as under `private`.');
  for (const key of ['noq', 'vc_prioritize_empty', 'vc_shuffle_requests'] as const)
    config.requireDefault(key);
  if (config.text('priority') !== 'none') config.requireDefault('vc_priority_donation');
  if (config.flag('speculative')) {
    const keys = ['spec_check_elig', 'spec_check_cred', 'spec_mask_by_reqs', 'spec_sw_allocator'] as const;
    for (const key of keys) config.requireDefault(key);
  }
  // Only a crossbar that is faster than the link fills an output buffer.
  const fills =
    config.real('output_speedup') * config.real('internal_speedup') > 1 || crossbarDelay(config) > 1;
  if (fills || config.integer('output_buffer_size', -1) === 0) config.requireDefault('output_buffer_size');
}

function warnOfIdleKeys(config: Config): void {
  const idle = (key: Key, advice: string): void =>
    config.warn(key, 'no-effect', `BookSim's router ignores \`${key}\`, and so does the import. ${advice}`);
  const iterations = config.integer('alloc_iters');
  if (iterations > 1)
    idle('alloc_iters', `For more iterations, name the allocator \`islip(${iterations})\`.`);
  if (config.text('arb_type') !== 'round_robin')
    idle('arb_type', 'Name the allocator `separable_input_first(matrix)`.');
  if (config.integer('output_delay') > 0) idle('output_delay', 'Add it to `st_final_delay` or to the links.');
}

function crossbarDelay(config: Config): number {
  return config.integer('st_prepare_delay') + config.integer('st_final_delay');
}

export function writeRouter(config: Config): void {
  refuseWhatIsLacking(config);
  warnOfIdleKeys(config);
  const vcs = config.integer('num_vcs', 1);
  const total = config.integer('buf_size', -1);
  const [vc, sw] = [allocatorOf(config, 'vc_allocator', 'vc'), allocatorOf(config, 'sw_allocator', 'switch')];
  const delay = (key: Key, name: string, usual: number, cycles = config.integer(key)): Line | false =>
    cycles !== usual && config.line(key, `${name} = ${withUnit(cycles, 'cycle')}`);
  const speedup = (key: Key): Line | false =>
    config.real(key) !== 1 && config.line(key, `${key} = ${config.real(key)}`);
  const when = (key: Key, text: string): Line | false => config.flag(key) && config.line(key, text);
  config.job.out.block(config.line('router', 'router virtual_channel'), [
    config.line('num_vcs', `vcs = ${vcs}`),
    total > 0
      ? config.line('buf_size', `depth = ${withUnit(Math.floor(total / vcs), 'flit')}`)
      : config.line('vc_buf_size', `depth = ${withUnit(config.integer('vc_buf_size', 1), 'flit')}`),
    ...vc.lines,
    ...sw.lines,
    arbiterOf(config, vc, sw),
    delay('routing_delay', 'route_delay', 1),
    delay('vc_alloc_delay', 'vc_delay', 1),
    delay('sw_alloc_delay', 'switch_delay', 1),
    delay('st_final_delay', 'crossbar_delay', 1, crossbarDelay(config)),
    delay('credit_delay', 'credit_delay', 0),
    when('speculative', 'speculative = true'),
    when('wait_for_tail_credit', 'vc_reuse = empty') || when('vc_busy_when_full', 'vc_reuse = has_credit'),
    when('hold_switch_for_packet', 'hold_switch = true'),
    speedup('input_speedup'),
    speedup('output_speedup'),
    speedup('internal_speedup'),
  ]);
}
