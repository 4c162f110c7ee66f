// All that the hot loop needs of a lane sits in one record of one array. A record fills one cache line, and the
// compiler checks one array where it would otherwise check a dozen.
import type { State } from './state.ts';
import type { Wiring } from './wiring.ts';

/** A field is at `lanes[lane << Lane.Shift | Lane.FIELD]`. */
export const enum Lane {
  /** How many more flits the sender may send. */
  Credits,
  /** The sender's input lane whose packet has this lane, or a `Holder`. */
  Holder,
  /** That packet's row. */
  HoldingPacket,

  // The receiver's buffer.
  Occupancy,
  /** The position of the front flit among the lane's slots. */
  Front,
  /** The output port of the front packet, or -1. */
  Output,
  /** The downstream lane that the front packet holds, or -1. */
  Held,
  /** The low 32 bits of `Queue.changedAt`. */
  ChangedAt,

  // Copies of the wiring.
  FirstSlot,
  Depth,
  Latency,
  Feedback,
  Channel,
  /** The receiving router's index in its bank. */
  Unit,
  Port,
  /** `port * vcs + vc` */
  Input,

  Shift = 4,
}

export const enum Holder {
  Free = -1,
  Source = -2,
}

export function createLanes(state: State, wiring: Wiring): Int32Array {
  const lanes = state.int32(wiring.lanes << Lane.Shift);
  for (let lane = 0, slot = 0; lane < wiring.lanes; slot += wiring.depth[lane++]) {
    const at = lane << Lane.Shift;
    const channel = wiring.channel[lane];
    const router = wiring.router[lane];
    lanes[at | Lane.Credits] = wiring.window[lane];
    lanes[at | Lane.Depth] = wiring.depth[lane];
    lanes[at | Lane.Holder] = Holder.Free;
    lanes[at | Lane.Output] = lanes[at | Lane.Held] = -1;
    lanes[at | Lane.FirstSlot] = slot;
    lanes[at | Lane.Latency] = channel < 0 ? 0 : wiring.latency[channel];
    lanes[at | Lane.Feedback] = wiring.feedback[lane];
    lanes[at | Lane.Channel] = channel;
    if (router < 0) continue;
    lanes[at | Lane.Unit] = wiring.unit[router];
    lanes[at | Lane.Port] = wiring.port[lane];
    lanes[at | Lane.Input] = lane - wiring.firstInputLane[router];
  }
  return lanes;
}
