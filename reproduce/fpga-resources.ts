import { CoreEvents } from '../simulator/kernel/events.ts';
import { compared, type Row, simulateSample, type Study, within } from './study.ts';

const IGNORED_ARRIVALS = 5;

/** Cycles between successive arrivals at a node, averaged over the nodes. */
export function arrivalInterval(variant: string, burst = true): number {
  const simulation = simulateSample(`fpga-resources/${variant}.noc`, {
    'router.burst_mode': burst,
    'run.warmup': 0,
  });
  const arrivals = simulation.model.topology.nodes.map((): number[] => []);
  simulation.emitter(CoreEvents.packetDeliver).listen(({ node, cycle }) => arrivals[node].push(cycle));
  simulation.result();
  const intervals = arrivals
    .map((cycles) => cycles.slice(IGNORED_ARRIVALS))
    .map((cycles) => (cycles[cycles.length - 1] - cycles[0]) / (cycles.length - 1));
  return intervals.reduce((a, b) => a + b) / intervals.length;
}

const CALIBRATION = 'The durations of states, and bursts, are our choices.';
const NO_GAIN =
  'With 16 flits to a buffer, this workload never stresses one neighbour more than the other, so EDXY takes the routes of XY. The source gives neither depth nor threshold.';

function intervalRow(name: string, ours: number, published: number, cause?: string): Row {
  const row = {
    quantity: `Cycles between arrivals: ${name}`,
    published: published.toFixed(1),
    ours: ours.toFixed(1),
  };
  return compared(
    { ...row, agreement: 'calibrated', note: `Within 15%. ${CALIBRATION}` },
    within(ours, published, 0.15),
    cause,
  );
}

function penaltyRow(routing: string, ours: number, published: number): Row {
  const row = {
    quantity: `ROM over logic control, ${routing}`,
    published: published.toFixed(2),
    ours: ours.toFixed(2),
  };
  return compared(
    { ...row, agreement: 'calibrated', note: `From 1.5 to 2.4. ${CALIBRATION}` },
    ours >= 1.5 && ours <= 2.4,
  );
}

export const study: Study = {
  title: 'State-machine routers with ROM control',
  run() {
    const [xyLogic, xyRom, edxyLogic, edxyRom] = ['xy-logic', 'xy-rom', 'edxy-logic', 'edxy-rom'].map(
      (variant) => arrivalInterval(variant),
    );
    const literal =
      'The states as described cannot give less than 164 cycles, so the hardware must send in bursts.';
    return [
      intervalRow('XY, logic', xyLogic, 66.2),
      intervalRow('XY, ROM', xyRom, 121.2),
      intervalRow('EDXY, logic', edxyLogic, 57, NO_GAIN),
      intervalRow('EDXY, ROM', edxyRom, 110.7, NO_GAIN),
      penaltyRow('XY', xyRom / xyLogic, 1.83),
      penaltyRow('EDXY', edxyRom / edxyLogic, 1.94),
      intervalRow(
        'XY, logic, every flit through all states',
        arrivalInterval('xy-logic', false),
        66.2,
        literal,
      ),
    ];
  },
};
