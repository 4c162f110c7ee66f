# 4x4 wormhole mesh, XY routing, five flows from a traffic table
topology: MESH
mesh_dim_x: 4
mesh_dim_y: 4
buffer_depth: 4
n_virtual_channels: 1
flit_size: 32
r2r_link_length: 1.0
r2h_link_length: 2.0

routing_algorithm: XY
routing_table_filename: ''
dyad_threshold: 0.6
selection_strategy: RANDOM

traffic_distribution: TRAFFIC_TABLE_BASED
traffic_table_filename: 'mesh4_table.txt'
traffic_hardcoded_filename: ''
min_packet_size: 4
max_packet_size: 4
packet_injection_rate: 0.01
probability_of_retransmission: 0.01

clock_period_ps: 1000
reset_time: 1000
simulation_time: 41000
stats_warm_up_time: 1000
max_volume_to_be_drained: 0

detailed: false
show_buffer_stats: false
verbose_mode: VERBOSE_OFF
trace_mode: false
trace_filename: ''

# No radio is used, but these entries have to be present.
use_winoc: false
use_wirxsleep: false
Hubs:
  defaults:
    {
      attached_nodes: [],
      rx_radio_channels: [0],
      tx_radio_channels: [0],
      to_tile_buffer_size: 4,
      from_tile_buffer_size: 4,
      rx_buffer_size: 4,
      tx_buffer_size: 4,
    }
RadioChannels:
  defaults: { data_rate: 16, ber: [0, 0], mac_policy: [TOKEN_PACKET] }
