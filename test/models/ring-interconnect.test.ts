import assert from 'node:assert/strict';
import { gains, orders, placementLatency, throughputs } from '../../reproduce/ring-interconnect.ts';
import { within } from '../../reproduce/study.ts';
import { scopeOf } from '../../simulator/inspect/scope.ts';
import { CoreEvents } from '../../simulator/kernel/events.ts';
import { alerts, SlotEvents } from '../../simulator/router/slotted/settings.ts';
import { TaskEvents } from '../../simulator/traffic/tasks/settings.ts';
import { forTexts } from '../support/networks.ts';
import { alerting, errorsOf, ringsOf } from '../support/rings.ts';
import { count } from '../support/properties.ts';
import { deliveriesOf, record, resultOf, simulationOf } from '../support/simulate.ts';

const routerOf = (simulation, id) => scopeOf(simulation.model).router({ simulation, event: undefined }, id);
const items = (list) => (list ? Array.from({ length: list.size }, (_, index) => list.at(index)) : []);
const slotsOf = (simulation) =>
  simulation.model.routers.flatMap((_, id) =>
    items(routerOf(simulation, id).get('out')).flatMap((output) => items(output.get('slots'))),
  );
const FIVE = '[S, A, B, C, T]';
const BRIDGED = '[S, A, B, X], [X, C, T, U]';

describe('slotted rings', () => {
  for (const [oneWay, slots] of [
    [true, 10],
    [false, 20],
  ]) {
    it(`hold ${slots} slots in every cycle, on five routers with one pipe stage`, () => {
      const simulation = simulationOf(
        `${ringsOf(FIVE, { oneWay })}task A -> T { actions = (9, [write, read]) }`,
      );
      while (!simulation.finished) {
        simulation.step();
        const all = slotsOf(simulation);
        assert.equal(new Set(all.map((slot) => slot.get('number'))).size, slots);
        const onLinks = simulation.fabric.inTransit().filter(({ lane }) => {
          return simulation.wiring.link[simulation.wiring.channel[lane]] >= 0;
        });
        assert.equal(all.filter((slot) => slot.get('packet') !== null).length, onLinks.length);
      }
    });
  }

  it('let a lone writer insert in every cycle, and take two cycles a hop', () => {
    const simulation = simulationOf(`${ringsOf(FIVE)}task A -> T { actions = (50, write) }`);
    const [inserts, accepts] = [SlotEvents.insert, SlotEvents.accept].map((it) => record(simulation, it));
    assert.equal(simulation.result().metrics.effective_bandwidth, 1);
    assert.equal(accepts.length, 50);
    accepts.forEach(({ cycle }, index) => assert.equal(cycle - inserts[index].cycle, 2 * 3));
  });

  it('serve requests once each, in the order first seen, with a lap for each bounce', () => {
    const simulation = simulationOf(`${ringsOf(FIVE)}
      task A -> T { actions = (96, read); burst = 8 }
      task B -> T { actions = (60, write) }
      task C -> T { actions = (40, [read, write]); burst = 4 }
      send A -> B { cycle = 2000; packet = 1 }`);
    const { accept, bounce } = SlotEvents;
    const events = record(simulation, accept, bounce, CoreEvents.packetDeliver, TaskEvents.read);
    simulation.runUntil(1999);
    const atTarget = events.filter(({ router }) => router === 4);
    const offers = atTarget.filter(({ type }) => type === accept || type === bounce);
    const firstSeen = [...new Set(offers.map(({ packet }) => packet.id))];
    const served = atTarget.filter(({ type }) => type === CoreEvents.packetDeliver);
    assert.equal(firstSeen.length, 12 + 60 + 50);
    assert.deepEqual(
      served.map(({ packet }) => packet.id),
      firstSeen,
    );
    const bounces = count(
      offers.filter(({ type }) => type === bounce),
      ({ packet }) => packet.id,
    );
    assert.ok(bounces.size > 10);
    for (const id of firstSeen) {
      const own = offers.filter(({ packet }) => packet.id === id);
      assert.equal(own.at(-1).cycle - own[0].cycle, 10 * (bounces.get(id) ?? 0));
    }
    const reads = events.filter(({ type, router }) => type === TaskEvents.read && router === 1);
    assert.deepEqual(
      reads.map(({ details }) => details[1]),
      Array.from({ length: 12 }, (_, read) => 8 * read),
    );
    for (const slot of slotsOf(simulation)) assert.equal(slot.summary(), 'empty');
  });

  it('share a target equally, and by place on the ring when nobody reserves', () => {
    for (const rate of throughputs(0)) assert.ok(within(rate, 1 / 3, 0.05), `${rate}`);
    const ours = gains();
    [1.51, 1, 3.03].forEach((gain, initiator) => assert.ok(within(ours[initiator], gain, 0.1), `${ours}`));
  });

  it('write fastest to the next router', () => {
    const [after, opposite, before] = orders.map((order) => placementLatency(order));
    assert.ok(after < opposite && opposite < before);
  });

  it('keep within the reservation budget', () => {
    const simulation = simulationOf(`${ringsOf(FIVE, { router: 'reservation_budget = 2' })}
      task A -> T { actions = (80, write) }\ntask C -> T { actions = (80, write) }`);
    const reserved = record(simulation, SlotEvents.reserve);
    simulation.result();
    assert.equal(Math.max(...reserved.map(({ details }) => details[0])), 2);
  });

  it('take the shorter of two channels, and a cycle to cross a bridge', () => {
    const [{ latency, hops }] = deliveriesOf(
      `${ringsOf(BRIDGED, { oneWay: false })}send S -> U { packet = 1; cycle = 99 }`,
    );
    // Two cycles into the first router, and one out of the last.
    assert.deepEqual([hops, latency], [2, 2 + 2 * 2 + 1 + 1]);
  });

  it('number the routers depth first, and book one slot below a bridge', () => {
    const simulation = simulationOf(
      `${ringsOf('[S, X, A], [X, T, U]')}task A -> T { actions = (30, write) }`,
    );
    const carried = new Set();
    while (!simulation.finished) {
      simulation.step();
      for (const slot of slotsOf(simulation)) carried.add(slot.get('data'));
    }
    carried.delete(null);
    assert.deepEqual([...carried], [0, 1, 2, 3, 4]);
    const ids = [0, 1, 2, 3, 4].map((id) => routerOf(simulation, id).get('ring_id'));
    assert.deepEqual([ids, routerOf(simulation, 1).get('last_id_below')], [[0, 1, 4, 2, 3], 3]);
    assert.equal(slotsOf(simulation).filter((slot) => slot.get('booked')).length, 1);
  });

  for (const [alert, lines] of [
    ['unknown_destination', 'task C -> S { actions = (6, [read, write]) }'],
    [
      'address_out_of_range',
      'router at T { addresses = 0..99 }\ntask A -> T { actions = (6, [read, write]); address = 100 }',
    ],
    [
      'request_at_initiator',
      'router at B { device = initiator }\ntask C -> B { actions = (6, [read, write]) }',
    ],
    ['unrequested_completion', 'router at C { device = initiator }\ntask A -> C { actions = (12, stray) }'],
    ['completion_at_target', 'router at A { device = target }\ntask A -> T { actions = (12, read) }'],
  ]) {
    it(`have the supervisor remove flits with the alert ${alert}, and clear their placeholders`, () => {
      const simulation = simulationOf(`${ringsOf(BRIDGED)}${lines}\nsend U -> U { cycle = 900 }`);
      const [raised, dropped] = [SlotEvents.alert, CoreEvents.packetDrop].map((it) => record(simulation, it));
      const { packets, metrics } = simulation.result();
      assert.deepEqual([...count(raised, ({ details }) => alerts[details[0]])], [[alert, 12]]);
      assert.deepEqual([packets.dropped, metrics.tasks_finished], [12, 1]);
      assert.ok(dropped.every(({ router }) => router === 0));
      assert.ok(slotsOf(simulation).every((slot) => slot.get('owner') === null));
    });
  }

  it("keep a bridge's placeholder until the supervisor's packet comes to clear it", () => {
    const simulation = simulationOf(`${ringsOf(BRIDGED)}router at T { addresses = 0..9 }
      task A -> T { actions = (1, read); address = 10 }`);
    const events = record(simulation, SlotEvents.clear, CoreEvents.packetDrop);
    const seen = new Set();
    while (!simulation.finished) {
      simulation.step();
      seen.add(
        slotsOf(simulation)
          .map((slot) => slot.get('command'))
          .filter((it) => it !== 'empty')
          .sort()
          .join(' '),
      );
    }
    assert.ok(seen.has('placeholder read') && seen.has('clear_placeholder placeholder'));
    // Once round the four routers of the upper ring.
    assert.equal(events[1].cycle - events[0].cycle, 8);
  });

  it('drain whatever is alerted, on any tree of rings', () => {
    forTexts(alerting, 6, (text) => {
      const simulation = simulationOf(`${text}send 0 -> 0 { cycle = 9000; packet = 1 }`);
      const { verdict, packets, metrics } = simulation.result();
      assert.deepEqual([verdict, packets.dropped], ['completed', metrics.alerts]);
      assert.ok(slotsOf(simulation).every((slot) => slot.get('owner') === null));
    });
  });

  it('deliver all that crosses a bridge both ways at once', () => {
    const tasks = ['A -> T', 'B -> U', 'C -> V', 'D -> V'].map(
      (it) => `task ${it} { actions = (64, [read, write]); burst = 4 }`,
    );
    const { verdict, metrics } = resultOf(ringsOf('[S, A, B, V, X], [X, C, T, D, U]') + tasks.join('\n'));
    assert.deepEqual([verdict, metrics.tasks_finished], ['completed', 4]);
  });

  it('drain two rings that fill with traffic for each other before anything has crossed', () => {
    const sends = ['a -> d', 'b -> e', 'c -> f', 'd -> a', 'e -> b', 'f -> c'].map(
      (it) => `send ${it} { packet = 30 }`,
    );
    const { verdict } =
      resultOf(`topology bridged_rings { rings = [[a, b, c, x], [x, d, e, f]]; one_way = true }
      router slotted { depth = 1; output_depth = 1 }\n${sends.join('\n')}`);
    assert.equal(verdict, 'completed');
  });

  it('refuse what cannot work', () => {
    for (const [text, message] of [
      ['topology mesh { size = 2x2 }\nrouter slotted', /go round a `ring`/],
      [`${ringsOf(FIVE)}router wormhole at A`, /no other kind/],
      [`${ringsOf(FIVE)}task A -> T { actions = (1, read) }\nsend T -> B`, /Node T answers reads/],
      [`${ringsOf(FIVE)}link credit A -> B`, /no flow control/],
      [`${ringsOf(FIVE)}router at A { device = supervisor }`, /2 supervisors/],
      [
        'topology ring { size = 3; one_way = true }\nrouter slotted { device = target }\nrouting shortest',
        /only a supervisor/,
      ],
      ['topology bridged_rings { rings = [[a, b], [c, d]] }', /shares 0 routers/],
      ['topology bridged_rings { rings = [[a, b, a]] }', /twice/],
    ])
      assert.match(errorsOf(text), message);
  });
});
