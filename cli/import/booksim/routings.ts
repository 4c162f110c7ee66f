// BookSim's routing functions. A name is valid only with its topology.
import { alternatives } from '../../../server/language/suggest.ts';
import type { Config } from './config.ts';
import type { TopologyName } from './topologies.ts';

interface Routing {
  readonly variant: string;
  readonly settings?: readonly string[];
  /** Into how many classes BookSim halves the VCs. */
  readonly classes?: number;
  /** It uses so many VCs, whatever the routers have. */
  readonly vcs?: number;
  /** What would surprise the user. */
  readonly note?: string;
}

const xy: Routing = { variant: 'xy' };
const o1turn: Routing = { variant: 'o1turn', classes: 2 };
const adaptiveO1turn: Routing = { ...o1turn, settings: ['selection = most_credits'] };

const routings: Record<TopologyName, Record<string, Routing>> = {
  mesh: {
    dor: xy,
    dim_order: xy,
    xy_yx: o1turn,
    adaptive_xy_yx: adaptiveO1turn,
    romm: { variant: 'romm', classes: 2 },
    valiant: { variant: 'valiant', settings: ['early_arrival = pass_any_vc'], classes: 2 },
    min_adapt: {
      variant: 'minimal_adaptive',
      settings: ['adapt = false', 'stay_on_escape = true', 'exclusive_vcs = false'],
      note: "BookSim's `min_adapt` never adapts: every packet follows dimension order. The import keeps that. For routing that adapts, write `routing minimal_adaptive` with no settings.",
    },
  },
  torus: { dim_order: { variant: 'dimension_order', classes: 2 } },
  cmesh: { dor: xy, dor_no_express: xy, xy_yx: o1turn, xy_yx_no_express: o1turn },
  flatfly: {
    ran_min: xy,
    xyyx: o1turn,
    adaptive_xyyx: adaptiveO1turn,
    valiant: { variant: 'valiant', settings: ['early_arrival = eject'], classes: 2 },
    ugal: { variant: 'ugal', settings: ['via = differing_dimensions'], classes: 2 },
  },
  fly: { dest_tag: { variant: 'destination_tag' } },
  fattree: { nca: { variant: 'nca' }, anca: { variant: 'nca', settings: ['selection = best_of_two'] } },
  dragonflynew: {
    min: { variant: 'dragonfly_minimal', settings: ['eject_in_class = true'], vcs: 2 },
    ugal: { variant: 'dragonfly_ugal', settings: ['via = router', 'eject_in_class = true'], vcs: 3 },
  },
  anynet: { min: { variant: 'shortest', settings: ['metric = latency', 'ties = first_found'] } },
};

const lacking: Partial<Record<TopologyName, readonly string[]>> = {
  mesh: ['dim_order_ni', 'dim_order_pni', 'romm_ni', 'planar_adapt', 'limited_adapt', 'chaos'],
  torus: ['dim_order_bal', 'dim_order_ni', 'min_adapt', 'valiant', 'valiant_ni', 'chaos'],
  flatfly: ['ugal_pni', 'ugal_xyyx'],
};

/** Returns the number of VCs that the routing uses, if that is fixed. */
export function writeRouting(config: Config): number | undefined {
  const topology = config.text('topology') as TopologyName;
  if (!Object.hasOwn(routings, topology)) return undefined;
  if (!config.has('routing_function')) {
    const names = alternatives(Object.keys(routings[topology]));
    config.error(
      'topology',
      'missing-setting',
      `BookSim has no default \`routing_function\`. Set it to ${names}.`,
    );
    return undefined;
  }
  const routing = config.choice('routing_function', routings[topology], lacking[topology] ?? []);
  if (!routing) return undefined;
  const { variant, settings = [], classes = 1, vcs, note } = routing;
  const { out } = config.job;
  const uneven =
    classes > 1 &&
    (config.integer('num_vcs', 1) % classes !== 0 || config.text('use_read_write').includes('1'));
  if (note) {
    out.comment(note);
    config.warn('routing_function', 'import-differs', note);
  }
  out.block(
    config.line('routing_function', `routing ${variant}`),
    [...settings, ...(uneven ? ['share_middle_vc = true'] : [])].map((text) =>
      config.line('routing_function', text),
    ),
  );
  return vcs;
}
