// Every key of BookSim 2, and what the import does with it.

export const messageKinds = ['read_request', 'read_reply', 'write_request', 'write_reply'] as const;

/** Keys that may hold a list with an entry for each class, and their defaults. */
const perClass = {
  traffic: 'uniform',
  class_priority: 0,
  injection_rate: 0.1,
  injection_process: 'bernoulli',
  packet_size: 1,
  packet_size_rate: 1,
  use_read_write: 0,
  write_fraction: 0.5,
  read_request_size: 1,
  read_reply_size: 1,
  write_request_size: 1,
  write_reply_size: 1,
  measure_stats: 1,
  latency_thres: 500,
  warmup_thres: 0.05,
  acc_warmup_thres: 0.05,
  stopping_thres: 0.05,
  acc_stopping_thres: 0.05,
};

/** The keys that can change a result, and their defaults. Each is translated, or refused by name. */
export const defaults = {
  ...perClass,
  topology: 'torus',
  k: 8,
  n: 2,
  c: 1,
  x: 8,
  y: 8,
  xr: 1,
  yr: 1,
  use_noc_latency: 1,
  network_file: '',
  subnets: 1,
  link_failures: 0,
  routing_function: 'none',

  router: 'iq',
  num_vcs: 16,
  vc_buf_size: 8,
  buf_size: -1,
  buffer_policy: 'private',
  output_buffer_size: -1,
  vc_allocator: 'islip',
  sw_allocator: 'islip',
  alloc_iters: 1,
  arb_type: 'round_robin',
  priority: 'none',
  routing_delay: 1,
  vc_alloc_delay: 1,
  sw_alloc_delay: 1,
  st_prepare_delay: 0,
  st_final_delay: 1,
  credit_delay: 0,
  output_delay: 0,
  speculative: 0,
  spec_check_elig: 1,
  spec_check_cred: 1,
  spec_mask_by_reqs: 0,
  spec_sw_allocator: 'prio',
  wait_for_tail_credit: 0,
  vc_busy_when_full: 0,
  vc_prioritize_empty: 0,
  vc_priority_donation: 0,
  vc_shuffle_requests: 0,
  hold_switch_for_packet: 0,
  noq: 0,
  input_speedup: 1,
  output_speedup: 1,
  internal_speedup: 1,

  classes: 1,
  perm_seed: 0,
  injection_rate_uses_flits: 0,
  burst_alpha: 0.5,
  burst_beta: 0.5,
  burst_r1: -1,
  batch_size: 1000,
  batch_count: 1,
  max_outstanding_requests: 0,
  read_request_begin_vc: 0,
  read_request_end_vc: 5,
  write_request_begin_vc: 2,
  write_request_end_vc: 7,
  read_reply_begin_vc: 8,
  read_reply_end_vc: 13,
  write_reply_begin_vc: 10,
  write_reply_end_vc: 15,
  read_request_subnet: 0,
  read_reply_subnet: 0,
  write_request_subnet: 0,
  write_reply_subnet: 0,

  sim_type: 'latency',
  warmup_periods: 3,
  sample_period: 1000,
  max_samples: 10,
  sim_count: 1,
  include_queuing: 1,
  seed: 0,
};

export type Key = keyof typeof defaults;

export function isKey(word: string): word is Key {
  return Object.hasOwn(defaults, word);
}

/** BookSim keeps a number and a list apart for these, and the list wins. */
export function keepsList(key: Key): boolean {
  return Object.hasOwn(perClass, key) && typeof defaults[key] === 'number';
}

/** BookSim never reads these, or only for a feature that another key turns on and that is refused there. */
export const inert: readonly string[] = `
  channel_file in_ports out_ports fail_seed vct private_bufs private_buf_size private_buf_start_vc
  private_buf_end_vc max_held_slots feedback_aging_scale feedback_offset deadlock_warn_timeout watch_out
  power_output_file tech_file channel_width channel_sweep`
  .trim()
  .split(/\s+/);

function advised(advice: string, keys: string): [string, string][] {
  return keys.split(/\s+/).map((key) => [key, advice]);
}

/** Keys that only ask for more output, each with what to use instead. */
export const reports: ReadonlyMap<string, string> = new Map([
  ...advised(
    'Use `noc trace`, or the debugger',
    'watch_file watch_flits watch_packets watch_transactions viewer_trace sent_packets_out pair_stats',
  ),
  ...advised(
    'Use `--json` or `--out`',
    `stats_out print_csv_results print_activity injected_flits_out received_flits_out stored_flits_out
     sent_flits_out outstanding_credits_out ejected_flits_out active_packets_out used_credits_out
     free_credits_out max_credits_out`,
  ),
  ...advised("BookSim's power model is not imported", 'sim_power'),
]);

export const allKeys: readonly string[] = [...Object.keys(defaults), ...inert, ...reports.keys()];
