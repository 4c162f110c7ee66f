// All that the hot loop needs of a lane sits in two records, one for each end. The compiler checks two arrays where it
// would otherwise check a dozen, and the sender's records of a channel's VCs share a cache line.
import type { State } from './state.ts';
import type { Wiring } from './wiring.ts';

/** The sender's end. A field is at `senders[lane << Sender.Shift | Sender.FIELD]`. */
export const enum Sender {
  /** How many more flits it may send. */
  Credits,
  /** Its input lane whose packet has this lane, or a `Holder`. */
  Holder,

  // Copies of the wiring.
  Latency,
  Channel,

  Shift = 2,
}

/** The receiver's end. A field is at `lanes[lane << Lane.Shift | Lane.FIELD]`. */
export const enum Lane {
  Occupancy,
  /** The position of the front flit among the lane's slots. */
  Front,
  /** The output port of the front packet, or -1. */
  Output,
  /** The downstream lane that the front packet holds, or -1. */
  Held,
  /** The low 32 bits of `Queue.changedAt`. */
  ChangedAt,
  /** Its row of `Routes.kept`. */
  Way,

  // Copies of the wiring.
  /** Where in this same array its buffer starts. */
  FirstSlot,
  Depth,
  Feedback,
  /** The receiving router's index in its bank. */
  Unit,
  Port,
  /** `port * vcs + vc` */
  Input,

  /** The rest of the record is the buffer, if that fits. Deeper ones follow the last record. */
  Slots,

  Shift = 4,
}

const SLOTS_IN_RECORD = (1 << Lane.Shift) - Lane.Slots;

export const enum Holder {
  Free = -1,
  Source = -2,
}

export function createSenders(state: State, wiring: Wiring): Int32Array {
  const senders = state.int32(wiring.lanes << Sender.Shift);
  for (let lane = 0; lane < wiring.lanes; lane++) {
    const at = lane << Sender.Shift;
    const channel = wiring.channel[lane];
    senders[at | Sender.Credits] = wiring.window[lane];
    senders[at | Sender.Holder] = Holder.Free;
    senders[at | Sender.Latency] = channel < 0 ? 0 : wiring.latency[channel];
    senders[at | Sender.Channel] = channel;
  }
  return senders;
}

export function createLanes(state: State, wiring: Wiring): Int32Array {
  const records = wiring.lanes << Lane.Shift;
  const slotsApart = wiring.depth
    .subarray(0, wiring.firstEjectionLane)
    .map((depth) => (depth > SLOTS_IN_RECORD ? depth : 0));
  const lanes = state.int32(slotsApart.reduce((sum, slots) => sum + slots, records));
  for (let lane = 0, slot = records; lane < wiring.lanes; lane++) {
    const at = lane << Lane.Shift;
    const router = wiring.router[lane];
    lanes[at | Lane.Depth] = wiring.depth[lane];
    lanes[at | Lane.Output] = lanes[at | Lane.Held] = -1;
    lanes[at | Lane.Feedback] = wiring.feedback[lane];
    if (router < 0) continue;
    lanes[at | Lane.FirstSlot] = slotsApart[lane] > 0 ? slot : at | Lane.Slots;
    slot += slotsApart[lane];
    lanes[at | Lane.Unit] = wiring.unit[router];
    lanes[at | Lane.Port] = wiring.port[lane];
    lanes[at | Lane.Input] = lane - wiring.firstInputLane[router];
  }
  return lanes;
}
