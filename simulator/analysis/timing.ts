// How the flits of a lone packet move, from the routers' profiles and the channels' timing.
import { SOURCE_DELAY, type Wiring } from '../kernel/wiring.ts';
import { sendDelayOf } from '../router/router.ts';

/** Cycles from a flit reaching the sender of a channel to its entering that channel. */
export function senderDelay(wiring: Wiring, channel: number, delay: 'head' | 'body'): number {
  const sender = wiring.sender[channel];
  return sender < 0 ? SOURCE_DELAY : wiring.profiles[sender].timing[delay];
}

/** Cycles from spending a credit to entering the channel. */
function sendDelay(wiring: Wiring, channel: number): number {
  const sender = wiring.sender[channel];
  return sender < 0 ? SOURCE_DELAY : sendDelayOf(wiring.profiles[sender]);
}

/** The fewest cycles between two flits that the sender of a channel forwards. */
function senderInterval(wiring: Wiring, channel: number): number {
  const sender = wiring.sender[channel];
  return sender < 0 ? 1 : Math.max(1, 1 / (wiring.profiles[sender].datapath?.rate ?? 1));
}

/** Cycles from spending a credit until it can be spent again, at best. */
export function creditRoundTrip(wiring: Wiring, channel: number): number {
  return sendDelay(wiring, channel) + wiring.latency[channel] + wiring.feedback[wiring.firstLane[channel]];
}

/** Whether one of its VCs has too few credits to keep it busy. */
export function isShallow(wiring: Wiring, channel: number): boolean {
  if (wiring.vcs[channel] === 0 || wiring.countsArrivals[channel]) return false;
  return (
    wiring.window[wiring.firstLane[channel]] * wiring.interval[channel] < creditRoundTrip(wiring, channel)
  );
}

/** Up to so many flits, every packet arrives with no gap between them. */
export function longestUnhindered(wiring: Wiring): number {
  return wiring.firstLane.reduce((longest, lane, channel) => {
    if (wiring.interval[channel] > 1 || senderInterval(wiring, channel) > 1) return 1;
    return wiring.countsArrivals[channel] || isShallow(wiring, channel)
      ? Math.min(longest, wiring.window[lane])
      : longest;
  }, Infinity);
}

/** When each flit reaches its destination. `route` lists channels, from injection to ejection. */
export function arrivalsAlong(wiring: Wiring, route: readonly number[], flits: number): Float64Array {
  // Both at `step * flits + flit`. To send a flit frees its slot at the step before, and the last row is the node.
  const sent = new Float64Array((route.length + 1) * flits);
  const arrived = new Float64Array(route.length * flits);
  const freeAt = new Float64Array(route.length).fill(-Infinity);
  for (let flit = 0; flit < flits; flit++) {
    let time = 0;
    for (let step = 0; step < route.length; step++) {
      const channel = route[step];
      const row = step * flits;
      const window = wiring.window[wiring.firstLane[channel]];
      const feedback = wiring.feedback[wiring.firstLane[channel]];
      const delay = sendDelay(wiring, channel);
      // A flit frees its input slot as it joins a queue past the inputs. Times in `sent` are of that moment.
      const queued = senderDelay(wiring, channel, 'body') - delay;
      if (flit === 0) time += senderDelay(wiring, channel, 'head') - delay;
      else time = Math.max(time, sent[row + flit - 1] + senderInterval(wiring, channel)) + queued;
      for (let before = -1; before !== time;) {
        before = time;
        let counted = flit;
        if (wiring.countsArrivals[channel])
          while (counted > 0 && arrived[row + counted - 1] + feedback > time) counted--;
        if (counted >= window) time = Math.max(time, sent[row + flits + counted - window] + feedback);
      }
      sent[row + flit] = time - queued;
      // A fraction of a cycle that is left over carries on, as it does in the fabric.
      const start = freeAt[step] > time + delay - 1 ? freeAt[step] : time + delay;
      freeAt[step] = start + wiring.interval[channel];
      arrived[row + flit] = time = Math.ceil(start) + wiring.latency[channel];
    }
    sent[route.length * flits + flit] = time;
  }
  return sent.subarray(route.length * flits);
}
