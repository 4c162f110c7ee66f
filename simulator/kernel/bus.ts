// How events get from parts to listeners. A part checks `emitter.on` first, so an event that nobody listens to
// costs one branch.
import type { EventFacts, EventType } from './events.ts';
import type { FlitFacts, PacketFacts } from './facts.ts';
import { LiveFlit } from './packets.ts';
import type { Simulation } from './simulation.ts';

export type Listener = (event: EventFacts) => void;

/** One kind of event, and the latest of that kind. */
export class Emitter implements EventFacts {
  on = false;
  router = -1;
  port = -1;
  vc = -1;
  node = -1;
  link = -1;
  /** Fill these before emitting. */
  readonly details: number[] = [];
  private listeners: readonly Listener[] = [];
  private subject: PacketFacts | undefined;
  private readonly liveFlit: LiveFlit;

  constructor(
    readonly type: EventType,
    private readonly simulation: Simulation,
  ) {
    this.liveFlit = new LiveFlit(simulation.flits, simulation.packets, -1);
  }

  get cycle(): number {
    return this.simulation.cycle;
  }

  get flit(): FlitFacts | undefined {
    return this.liveFlit.flit < 0 ? undefined : this.liveFlit;
  }

  /** The flit as the kernel numbers it, for parts that listen. */
  get flitNumber(): number {
    return this.liveFlit.flit;
  }

  get packet(): PacketFacts | undefined {
    return this.liveFlit.flit < 0 ? this.subject : this.liveFlit.packet;
  }

  with(...details: number[]): this {
    for (let i = 0; i < details.length; i++) this.details[i] = details[i];
    return this;
  }

  /** At the input buffer of `lane`. In each of these, `flit` is -1 for none. */
  atInput(lane: number, flit: number, packet?: PacketFacts): void {
    const { wiring } = this.simulation;
    this.locate(wiring.router[lane], wiring.port[lane], wiring.vcOf(lane), wiring.channel[lane]);
    this.fire(flit, packet);
  }

  /** At the router output that feeds `lane`. */
  atOutput(lane: number, flit: number, packet?: PacketFacts): void {
    const { wiring } = this.simulation;
    const channel = wiring.channel[lane];
    this.locate(wiring.sender[channel], wiring.outputPort(channel), wiring.vcOf(lane), channel);
    this.fire(flit, packet);
  }

  /** Anywhere else. `router` and `port` may be -1. */
  atRouter(router: number, port: number, flit: number, packet?: PacketFacts): void {
    this.locate(router, port, -1, -1);
    this.fire(flit, packet);
  }

  atSource(node: number, packet?: PacketFacts): void {
    const { wiring } = this.simulation;
    const channel = wiring.injectionChannel(node, 0);
    const lane = wiring.firstLane[channel];
    this.locate(wiring.router[lane], wiring.port[lane], -1, channel);
    this.fire(-1, packet);
  }

  /** Returns the function that stops listening. */
  listen(listener: Listener): () => void {
    this.setListeners([...this.listeners, listener]);
    return () => this.setListeners(this.listeners.filter((it) => it !== listener));
  }

  private setListeners(listeners: readonly Listener[]): void {
    this.listeners = listeners;
    this.on = listeners.length > 0;
  }

  private locate(router: number, port: number, vc: number, channel: number): void {
    const { wiring } = this.simulation;
    this.router = router;
    this.port = port;
    this.vc = vc;
    this.node = channel < 0 ? -1 : wiring.node[channel];
    this.link = channel < 0 ? -1 : wiring.link[channel];
  }

  private fire(flit: number, packet: PacketFacts | undefined): void {
    this.liveFlit.flit = flit;
    this.subject = packet;
    for (const listener of this.listeners) listener(this);
  }
}
