// Runs one traffic twice, with nominal and with drawn delays, and follows every flit. A flit's cycle in the
// traffic file is the one in which it may enter its first buffer, so cycles here lag the simulator's by the injection.
import { nodeHost } from '../../server/files/host.ts';
import { compile } from '../../server/language/index.ts';
import { CoreEvents, type EventFacts, type EventType } from '../../simulator/kernel/events.ts';
import { Simulation } from '../../simulator/kernel/simulation.ts';
import { INJECTION_DELAY } from '../../simulator/kernel/wiring.ts';
import type { Model } from '../../simulator/model.ts';
import { elementEnter } from '../../simulator/router/timed/bank.ts';
import { type Design, drawDelays } from '../../simulator/router/timed/chip.ts';
import { designsOf, periodOf } from '../../simulator/router/timed/part.ts';
import { Refused } from '../exit.ts';
import { FLIT_BITS } from './flit-bits.ts';
import { replayOf } from './replay.ts';
import type { Packet } from './traffic-file.ts';

export interface Setup {
  readonly size: readonly [width: number, height: number];
  readonly routing: 'xy' | 'yx';
  readonly sigma: number;
  readonly seed: number;
  /** Nominal, by router and element. */
  readonly delays: readonly (readonly number[])[];
  readonly packets: readonly Packet[];
}

/** A flit enters an element, and stays until its next visit or its delivery. */
export interface Visit {
  readonly cycle: number;
  readonly router: number;
  readonly element: number;
}

export interface Journey {
  readonly visits: Visit[];
  bits: number;
  deliveredAt: number;
}

export interface Run {
  readonly mode: 'PVA' | 'PVS';
  readonly designs: readonly Design[];
  /** By router and element. */
  readonly delays: readonly (readonly number[])[];
  /** By packet and flit. */
  readonly journeys: readonly (readonly Journey[])[];
  /** By packet: cycles from its cycle in the file to the delivery of its tail. */
  readonly latencies: readonly number[];
  /** Every link, those between a router and its processing element too. */
  readonly links: readonly { readonly name: string; readonly flits: number }[];
}

export interface Study extends Setup {
  readonly period: number;
  readonly runs: readonly [nominal: Run, varied: Run];
}

export function runStudy(setup: Setup): Study {
  const [nominal, varied] = [0, setup.sigma].map((sigma) => modelOf(setup, sigma));
  const runs = [follow('PVA', nominal, setup), follow('PVS', varied, setup)] as const;
  return { ...setup, period: periodOf(nominal), runs };
}

function modelOf({ size, routing, delays, seed }: Setup, sigma: number): Model {
  const text = [
    `topology mesh { size = ${size.join('x')} }`,
    `network { flit = ${FLIT_BITS} bits }`,
    `routing ${routing}`,
    `router timed { sigma = ${sigma.toFixed(12)} }`,
    ...delays.map(
      ([buffer, allocator, crossbar], router) =>
        `router at ${router} { buffer_time = ${buffer} ns; allocator_time = ${allocator} ns; crossbar_time = ${crossbar} ns }`,
    ),
  ].join('\n');
  const { model, diagnostics } = compile('variation.noc', nodeHost, { text, seed });
  if (!model) throw new Refused(diagnostics[0].message);
  return model;
}

function follow(mode: Run['mode'], network: Model, { packets, seed }: Setup): Run {
  const replay = replayOf(packets, network.topology.nodes.length);
  const simulation = new Simulation({ ...network, traffic: [replay.block] });
  simulation.requireData();
  const journeys = packets.map(({ flits }) =>
    flits.map((): Journey => ({ visits: [], bits: 0, deliveredAt: -1 })),
  );
  const on = (type: EventType, note: (journey: Journey, event: EventFacts, flit: number) => void): void => {
    const emitter = simulation.emitter(type);
    emitter.listen((event) => {
      const { flit } = event;
      if (flit) note(journeys[replay.indexOf(flit.packet.id)][flit.index], event, emitter.flitNumber);
    });
  };
  on(elementEnter, ({ visits }, { cycle, router, details: [element] }) =>
    visits.push({ cycle: cycle - INJECTION_DELAY, router, element }),
  );
  on(CoreEvents.flitEject, (journey, { cycle }, flit) => {
    journey.deliveredAt = cycle - INJECTION_DELAY;
    journey.bits = simulation.payloads.of(flit)[0];
  });
  const { verdict } = simulation.result();
  if (verdict !== 'completed') throw new Error(`The ${mode} run ended as ${verdict}`);
  const designs = designsOf(network);
  const latencies = journeys.map(
    (flits, packet) => flits[flits.length - 1].deliveredAt - packets[packet].flits[0].cycle,
  );
  return {
    mode,
    designs,
    delays: drawDelays(designs, seed),
    journeys,
    latencies,
    links: linksOf(simulation),
  };
}

function linksOf({ model, wiring, fabric }: Simulation): Run['links'] {
  const { links, nodes } = model.topology;
  return [
    ...links
      .map(({ from, to }, link) => ({ from, to, flits: fabric.carried[wiring.linkChannel[link]] }))
      .sort((a, b) => a.from - b.from || a.to - b.to)
      .map(({ from, to, flits }) => ({ name: `R${from} -> R${to}`, flits })),
    ...nodes.flatMap(({ ejects: [{ router, port }] }, node) => [
      { name: `PE${node} -> R${router}`, flits: fabric.carried[wiring.injectionChannel(node, 0)] },
      { name: `R${router} -> PE${node}`, flits: fabric.carried[wiring.firstOutput[router] + port] },
    ]),
  ];
}
