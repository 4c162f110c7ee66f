/** The keys that can change a result, each with its value in the example that Noxim ships. */
export const typical = {
  topology: 'MESH',
  mesh_dim_x: '4',
  mesh_dim_y: '4',
  buffer_depth: '4',
  n_virtual_channels: '1',
  flit_size: '32',
  routing_algorithm: 'XY',
  routing_table_filename: '',
  selection_strategy: 'RANDOM',
  min_packet_size: '8',
  max_packet_size: '8',
  packet_injection_rate: '0.01',
  probability_of_retransmission: '0.01',
  traffic_distribution: 'TRAFFIC_RANDOM',
  traffic_table_filename: '',
  traffic_hardcoded_filename: '',
  clock_period_ps: '1000',
  reset_time: '1000',
  simulation_time: '10000',
  stats_warm_up_time: '1000',
  max_volume_to_be_drained: '0',
  use_winoc: 'false',
  winoc_dst_hops: '0',
  detailed: 'false',
  show_buffer_stats: 'false',
  trace_mode: 'false',
  verbose_mode: 'VERBOSE_OFF',
} as const;

export type Key = keyof typeof typical;

/** Leaving out one of these needs no warning: it then asks for nothing. */
export const dispensable: readonly string[] = [
  'topology',
  'n_virtual_channels',
  'max_volume_to_be_drained',
  'use_winoc',
  'winoc_dst_hops',
  'detailed',
  'show_buffer_stats',
  'trace_mode',
  'verbose_mode',
] satisfies Key[];

export const allKeys: readonly string[] = [
  ...Object.keys(typical),
  'Hubs',
  'RadioChannels',
  // These act only on energy, or together with something that is refused.
  'r2r_link_length',
  'r2h_link_length',
  'use_wirxsleep',
  'n_delta_tiles',
  'dyad_threshold',
  'trace_filename',
];
