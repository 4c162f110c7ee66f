// The five standard cases: a mesh with XY routing, 4 VCs of 4 flits, and uniform 4-flit packets.

export interface Case {
  readonly side: number;
  /** In flits per node per cycle. */
  readonly rate: number;
  /** Warm-up and measurement: some seconds' worth for BookSim. */
  readonly cycles: number;
}

export const cases: readonly Case[] = [
  { side: 8, rate: 0.02, cycles: 100_000 },
  { side: 8, rate: 0.2, cycles: 20_000 },
  { side: 8, rate: 0.32, cycles: 20_000 },
  { side: 16, rate: 0.1, cycles: 10_000 },
  { side: 32, rate: 0.05, cycles: 2_000 },
];

export function caseName({ side, rate }: Case): string {
  return `${side}x${side} at ${rate.toFixed(2)} flits/cycle`;
}

export function nocText({ side, rate, cycles }: Case, router = 'virtual_channel'): string {
  return `topology mesh { size = ${side}x${side} }
router ${router}
traffic uniform { rate = ${rate} flits/cycle; self = true }
run { warmup = ${cycles / 4}; measure = ${(3 * cycles) / 4} }
`;
}

export function bookSimText({ side, rate, cycles }: Case): string {
  return `topology = mesh; k = ${side}; n = 2; routing_function = dor;
num_vcs = 4; vc_buf_size = 4; vc_allocator = separable_input_first; sw_allocator = separable_input_first;
traffic = uniform; packet_size = 4; injection_rate_uses_flits = 1; injection_rate = ${rate};
sim_type = latency; warmup_periods = 1; max_samples = 4; sample_period = ${cycles / 4};
latency_thres = -1.0; seed = 1;
`;
}
