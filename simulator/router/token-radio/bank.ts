// A shared medium as one router. Its input buffers are the transmit buffers, a queue in front of each output lane
// is the receive buffer, and between them only the holder of a token moves a flit.
import { BitRows } from '../../kernel/bits.ts';
import type { Emitter } from '../../kernel/bus.ts';
import { Holder, Lane } from '../../kernel/lanes.ts';
import { outputName } from '../../kernel/names.ts';
import { HEAD, TAIL } from '../../kernel/packets.ts';
import type { Queue, Wait } from '../../kernel/queue.ts';
import { Kept } from '../../kernel/routes.ts';
import type { Simulation } from '../../kernel/simulation.ts';
import { passing, waitBehind, waitForAny, waitForRoom } from '../../kernel/waits.ts';
import { append } from '../../lists.ts';
import { WirelessMesh } from '../../topology/wireless-mesh.ts';
import { CountingBank } from '../counting.ts';
import { FlitQueues } from '../flit-queues.ts';
import { BankInput } from '../input-queue.ts';
import { route } from '../ways.ts';
import { airTime, events, type Settings } from './settings.ts';
import { Tokens } from './tokens.ts';

/** Cycles from leaving a receive buffer to entering the link. */
export const OUTPUT_DELAY = 1;

class TransmitQueue extends BankInput<TokenRadioBank> {
  override wait(): Wait | undefined {
    const routed = this.occupancy > 0 && this.bank.simulation.routes.outputOf(this.lane) >= 0;
    return routed ? this.bank.waitToSend(this.lane) : super.wait();
  }
}

/** The input lanes of each station. A hub's routers share one, and elsewhere each port is its own. */
function stationsOf({ model, wiring }: Simulation, router: number): number[][] {
  const { geometry, routers, subnets } = model.topology;
  const isRadio = geometry instanceof WirelessMesh && router % (routers.length / subnets) === geometry.radio;
  const stations = new Map<number, number[]>();
  for (let lane = wiring.firstInputLane[router]; lane < wiring.firstInputLane[router + 1]; lane++) {
    const station = isRadio ? geometry.hubOf[geometry.attached[wiring.port[lane]]] : wiring.port[lane];
    if (wiring.channel[lane] >= 0) append(stations, station, lane);
  }
  return [...stations.values()];
}

export class TokenRadioBank extends CountingBank {
  /** By unit and station. */
  private readonly stations: readonly number[][][];
  /** By unit and channel. */
  private readonly tokens: Tokens;
  /** By downstream lane. */
  private readonly received: FlitQueues;
  /** By unit: the input lanes, and the outputs, that hold flits. */
  private readonly waiting: BitRows;
  private readonly leaving: BitRows;
  readonly channels: number;
  /** 0 where a token is held for one packet. */
  private readonly hold: number;
  private readonly depth: number;
  private readonly outputDepth: number;
  private readonly airTime: number;
  /** By input lane: when it last sent, so that the lanes of a station take turns. */
  private readonly sentAt: Float64Array;
  /** By input lane: the token that it last sent with. */
  private readonly sentWith: Int32Array;
  private readonly counts = { packets: 0, flits: 0 };
  private readonly emitters: Record<keyof typeof events, Emitter>;

  constructor(settings: Settings, routers: readonly number[], simulation: Simulation) {
    super(simulation, routers);
    const { state, wiring } = simulation;
    this.stations = routers.map((router) => stationsOf(simulation, router));
    const rings = this.stations.flatMap(({ length }) =>
      new Array<number>(settings.channels).fill(Math.max(1, length)),
    );
    this.tokens = new Tokens(state, rings, settings.release_early ? 0 : (settings.hold ?? 0));
    this.received = new FlitQueues(simulation, wiring.lanes);
    this.waiting = state.add(new BitRows(routers.length, this.maxPorts * settings.vcs));
    this.leaving = state.add(new BitRows(routers.length, this.maxPorts));
    this.channels = settings.channels;
    this.hold = settings.hold ?? 0;
    this.depth = settings.depth;
    this.outputDepth = settings.output_depth ?? settings.depth;
    this.airTime = airTime(settings);
    this.sentAt = state.float64(wiring.firstEjectionLane, -Infinity);
    this.sentWith = state.int32(wiring.firstEjectionLane);
    state.add(this.counts);
    const [send, receive, pass] = [events.send, events.receive, events.pass].map((it) =>
      simulation.emitter(it),
    );
    this.emitters = { send, receive, pass };
  }

  override receive(lane: number, flit: number): void {
    const { lanes } = this.simulation;
    this.waiting.set(lanes[(lane << Lane.Shift) | Lane.Unit], lanes[(lane << Lane.Shift) | Lane.Input]);
    super.receive(lane, flit);
  }

  readonly step = (): void => {
    const { work, leaving, tokens, channels } = this;
    for (let unit = work.next(0); unit >= 0; unit = work.next(unit + 1)) {
      const wanted = this.routeHeads(unit) || this.emitters.pass.on;
      for (let port = leaving.next(unit, 0); port >= 0; port = leaving.next(unit, port + 1))
        this.drain(unit, port);
      // Until a buffer wants one, idle tokens only go round, which they can make up for later.
      for (let channel = 0; channel < channels; channel++)
        if (wanted || tokens.sending[unit * channels + channel] >= 0) this.useToken(unit, channel);
    }
  };

  metrics(): Record<string, number> {
    return { radio_packets: this.counts.packets, radio_flits: this.counts.flits };
  }

  /** The station that has a channel's token. */
  holder(router: number, channel: number): number {
    const { wiring, cycle } = this.simulation;
    return this.tokens.holder(wiring.unit[router] * this.channels + channel, cycle + 1);
  }

  override input(lane: number): Queue {
    return new TransmitQueue(this, lane);
  }

  override furtherQueues(router: number): Queue[] {
    const { firstOutput, firstLane, vcs } = this.simulation.wiring;
    const queues: Queue[] = [];
    for (let channel = firstOutput[router]; channel < firstOutput[router + 1]; channel++) {
      for (let vc = 0; vc < vcs[channel]; vc++) queues.push(this.output(firstLane[channel] + vc));
    }
    return queues;
  }

  /** The receive buffer in front of a downstream lane. */
  output(to: number): Queue {
    const { simulation } = this;
    const { wiring, fabric } = simulation;
    const channel = wiring.channel[to];
    const name = outputName(simulation, to);
    const [router, port, vc] = [wiring.sender[channel], wiring.outputPort(channel), wiring.vcOf(to)];
    return this.received.view(
      to,
      { role: 'output', name: `receiver ${name}`, router, port, vc, capacity: this.outputDepth },
      () =>
        fabric.credits(to) > 0 ? passing('link', `the link of ${name}`) : waitForRoom(simulation, to, name),
    );
  }

  /** Of the routed flit at the front of a transmit buffer. */
  waitToSend(lane: number): Wait {
    const { buffers, routes, fabric } = this.simulation;
    if (!this.isBuffered(lane)) return passing('packet', 'the rest of its packet');
    const waitFor = (to: number): Wait => {
      const { name } = this.output(to);
      const holder = fabric.holder(to);
      if (holder !== Holder.Free && holder !== lane) return waitBehind(this.input(holder), 'vc', name);
      return this.hasRoom(lane, to)
        ? passing('token', 'the token')
        : waitBehind(this.output(to), 'credit', `room in ${name}`);
    };
    if (buffers.held(lane) >= 0) return waitFor(buffers.held(lane));
    const waits = routes
      .open(lane, this.simulation.flits.packetOf(buffers.front(lane)))
      .flatMap(({ firstLane, lastLane }) =>
        Array.from({ length: lastLane - firstLane + 1 }, (_, vc) => waitFor(firstLane + vc)),
      );
    return (
      waits.find(({ stuck }) => !stuck) ??
      (waits.length === 1 ? waits[0] : waitForAny(waits, 'room at the receiver'))
    );
  }

  /** Returns whether a buffer wants a token. */
  private readonly routeHeads = (unit: number): boolean => {
    const { waiting, simulation } = this;
    const { buffers, routes } = simulation;
    let wanted = false;
    for (let input = waiting.next(unit, 0); input >= 0; input = waiting.next(unit, input + 1)) {
      const lane = this.firstLane[unit] + input;
      if (buffers.held(lane) >= 0) {
        // Under a `hold`, a packet can lose its token and take another in the same cycle.
        wanted ||= this.hold > 0 || !this.isOnAir(lane);
        continue;
      }
      if (routes.reroutes || routes.outputOf(lane) < 0) route(simulation, lane, buffers.front(lane));
      wanted ||= this.isBuffered(lane);
    }
    return wanted;
  };

  /** The flits that must go together with the front one: a head's packet, as far as `capacity` holds it. */
  private burst(lane: number, capacity: number): number {
    const { buffers, flits, packets } = this.simulation;
    const flit = buffers.front(lane);
    return (flit & HEAD) === 0 ? 1 : Math.min(capacity, packets.size[flits.packetOf(flit)]);
  }

  private readonly isBuffered = (lane: number): boolean => {
    const { buffers, wiring } = this.simulation;
    return buffers.occupancy(lane) >= this.burst(lane, Math.min(this.depth, wiring.window[lane]));
  };

  private hasRoom(lane: number, to: number): boolean {
    return this.received.occupancy(to) + this.burst(lane, this.outputDepth) <= this.outputDepth;
  }

  /** The downstream lane that the front flit of `lane` could be sent to now, or -1. */
  private readonly target = (lane: number): number => {
    const { buffers, routes } = this.simulation;
    if (buffers.occupancy(lane) === 0 || routes.outputOf(lane) < 0 || !this.isBuffered(lane)) return -1;
    const held = buffers.held(lane);
    if (held >= 0) return this.hasRoom(lane, held) ? held : -1;
    const way = routes.selected(lane);
    for (let to = routes.kept[way + Kept.FirstLane]; to <= routes.kept[way + Kept.LastLane]; to++) {
      if (routes.available(to, 0) && this.hasRoom(lane, to)) return to;
    }
    return -1;
  };

  /** A holder that cannot send lets the token go, so that a blocked packet never stops the channel. */
  private readonly useToken = (unit: number, channel: number): void => {
    const { tokens } = this;
    const { cycle } = this.simulation;
    const token = unit * this.channels + channel;
    if (!tokens.resume(token, cycle)) return;
    const station = tokens.station[token];
    const lane = this.nextToSend(token, this.stations[unit][station]);
    if (lane >= 0) return this.transmit(unit, lane, token, channel, station);
    const { pass } = this.emitters;
    if (tokens.pass(token, cycle) && pass.on)
      pass.with(channel, tokens.station[token]).atRouter(this.routers[unit], -1, -1);
  };

  private readonly nextToSend = (token: number, lanes: readonly number[]): number => {
    const { tokens, sentAt, hold } = this;
    const { buffers, cycle } = this.simulation;
    if (hold > 0 && tokens.heldFor(token, cycle) + this.airTime > hold) return -1;
    const current = tokens.sending[token];
    if (current >= 0 && this.target(current) >= 0) return current;
    if (hold === 0 && !tokens.unused(token)) return -1;
    let next = -1;
    for (const lane of lanes) {
      if (buffers.occupancy(lane) === 0 || (next >= 0 && sentAt[lane] >= sentAt[next])) continue;
      // A buffer feeds one channel at a time.
      if (sentAt[lane] + this.airTime > cycle || this.isOnAir(lane)) continue;
      if (this.target(lane) >= 0) next = lane;
    }
    return next;
  };

  private isOnAir(lane: number): boolean {
    return this.tokens.carries(this.sentWith[lane], lane, this.simulation.cycle);
  }

  private readonly transmit = (
    unit: number,
    lane: number,
    token: number,
    channel: number,
    station: number,
  ): void => {
    const { buffers, routes, statistics, cycle } = this.simulation;
    const to = this.target(lane);
    if (buffers.held(lane) < 0) routes.acquire(lane, buffers.front(lane), to);
    const flit = this.takeInput(lane);
    const tail = (flit & TAIL) !== 0;
    if (buffers.occupancy(lane) === 0) this.waiting.clear(unit, lane - this.firstLane[unit]);
    this.leaving.set(unit, routes.outputOf(lane));
    this.received.push(to, flit, this.airTime);
    this.tokens.occupy(token, cycle + this.airTime);
    this.tokens.sending[token] = tail ? -1 : lane;
    this.sentAt[lane] = cycle;
    this.sentWith[lane] = token;
    if (tail) routes.release(lane);
    if (statistics.window.open) {
      this.counts.flits++;
      if (tail) this.counts.packets++;
    }
    if (this.grant.on) this.announceGrant(lane, flit, to);
    if (this.emitters.send.on) this.emitters.send.with(channel, station).atInput(lane, flit);
  };

  /** The lanes of an output take turns on its link. */
  private readonly drain = (unit: number, port: number): void => {
    const { received } = this;
    const { wiring, fabric } = this.simulation;
    const channel = wiring.firstOutput[this.routers[unit]] + port;
    const first = wiring.firstLane[channel];
    const vcs = wiring.vcs[channel];
    let to = -1;
    let turn = vcs;
    let flits = 0;
    for (let vc = 0; vc < vcs; vc++) {
      flits += received.occupancy(first + vc);
      if (!received.ready(first + vc) || fabric.credits(first + vc) <= 0) continue;
      if (!this.isClear(first + vc, OUTPUT_DELAY)) continue;
      // The turn only counts among rivals, and is slow to work out.
      if (to >= 0 && turn === vcs) turn = fabric.carried[channel] % vcs;
      if (to < 0 || (to - first < turn && vc >= turn)) to = first + vc;
    }
    if (to < 0) return;
    const flit = received.pop(to);
    if (flits === 1) this.leaving.clear(unit, port);
    this.dispatch(unit, to, flit, OUTPUT_DELAY);
    if (this.emitters.receive.on) this.emitters.receive.atOutput(to, flit);
  };
}
