import assert from 'node:assert/strict';
import fc from 'fast-check';
import { payloads, timeToMemory } from '../../reproduce/directory-noc.ts';
import { runSample } from '../../reproduce/study.ts';
import { kinds, MemoryEvents } from '../../simulator/traffic/memory/protocol.ts';
import { compilationOf } from '../support/model.ts';
import { block, forTexts, int, pick } from '../support/networks.ts';
import { sharedProperties } from '../support/properties.ts';
import { deliveriesOf, record, resultOf, simulationOf } from '../support/simulate.ts';

const system = (size, settings, at = '') => `topology mesh { size = ${size} }
  router directory\nlink on_off { feedback_latency = 3 }\ntraffic memory ${at} { ${settings} }\n`;
const metricsOf = (...args) => {
  const { metrics, failures } = resultOf(system(...args));
  assert.deepEqual(failures, []);
  return metrics;
};
const eventsIn = (text, ...types) => {
  const simulation = simulationOf(text);
  const events = record(simulation, ...types);
  simulation.result();
  return events;
};

describe('a mesh with directories', () => {
  it('has the published flit widths', () => {
    const widths = (size) =>
      [1, 2, 4, 8].map((bytes) => metricsOf(size, `read = -1; payload = ${bytes} bytes`).flit_bits);
    assert.deepEqual(
      [widths('3x3'), widths('12x12')],
      [
        [28, 36, 52, 84],
        [36, 44, 60, 92],
      ],
    );
  });

  it('adds 2 cycles for each router on a path', () => {
    const [a, b, c] = [1, 2, 3].map(
      (core) => deliveriesOf(system('4x1', 'read = 0; entries = 0', `at ${core}`))[0].latency,
    );
    assert.deepEqual([b - a, c - b], [2, 2]);
  });

  it('adds max(2, flits) cycles to a read that passes through its home', () => {
    const added = payloads.map((payload) => timeToMemory(512, payload) - timeToMemory(0, payload));
    assert.deepEqual(added, [8, 4, 2, 2]);
  });

  it("looks up and answers while the home's own core has the node's channels", () => {
    const busy = 'send 1 -> 1 { packet = 200 }';
    const times = ['', busy].map((more) =>
      resultOf(system('3x1', 'read = 1; controller = 1', 'at 2') + more),
    );
    assert.equal(times[1].metrics.run_time, times[0].metrics.run_time);
  });

  it('lets one packet at a time into the memory, from its inputs in turn', () => {
    const text = system(
      '3x1',
      'steps = 3; read = -1; write = 9; payload = 1 byte; controller = 1',
      'at [0, 2]',
    );
    const writes = deliveriesOf(text);
    assert.match(writes.map(({ src }) => src).join(''), /^(020202|202020)$/);
    writes
      .slice(1)
      .forEach(({ deliveredAt }, index) => assert.equal(deliveredAt - writes[index].deliveredAt, 8));
  });

  it('drops its ready bit when 4 places remain', () => {
    const text = `topology mesh { size = 3x1 }\nrouter directory\nlink on_off { feedback_latency = 3 }
      send 1 -> 2 { packet = 60 }\nsend 0 -> 2 { packet = 30 }
      probe dropped = ready.drop at 1 when router.in.west.occupancy == 12 && !router.in.west.ready
      probe all = ready.drop at 1 when port == west && cycle < 60`;
    const { probes } = resultOf(text);
    assert.ok(probes.dropped >= 1 && probes.all === 1, JSON.stringify(probes));
  });

  it('reads memory for every read without directories', () => {
    const metrics = metricsOf('3x3', 'steps = 5; read = step mod 2; entries = 0');
    assert.deepEqual([metrics.reads, metrics.memory_reads], [45, 45]);
  });

  it('reads memory once for any number of readers, together or spaced out', () => {
    for (const gap of [0, 7, 200]) {
      const metrics = metricsOf('3x3', `compute = core * ${gap} cycles; read = 5`);
      assert.deepEqual(
        [metrics.reads, metrics.memory_reads, metrics.directory_hits + metrics.directory_merges],
        [9, 1, 8],
      );
      if (gap !== 7) assert.equal(metrics.directory_hits, gap === 0 ? 0 : 8);
    }
    assert.ok(runSample('directory-noc/one-word.noc').success);
  });

  it('gives every reader of an address the same word, whatever the size of the directories', () => {
    const words = new Map();
    for (const entries of [0, 1, 2, 512]) {
      const text = system('2x2', `steps = 12; read = (core * 5 + step * 4) mod 24; entries = ${entries}`);
      const reads = eventsIn(text, MemoryEvents.complete);
      assert.equal(reads.length, 48);
      for (const {
        details: [address, value],
      } of reads) {
        assert.equal(value, words.get(address) ?? value);
        words.set(address, value);
      }
    }
    assert.equal(new Set(words.values()).size, words.size);
  });

  it('forgets an entry that another address needs', () => {
    const text = system('2x1', 'steps = 3; read = step == 1 ? 2 : 0; entries = 1', 'at 1');
    assert.deepEqual(
      eventsIn(text, MemoryEvents.overwrite).map(({ details }) => details),
      [
        [2, 0],
        [0, 2],
      ],
    );
    assert.equal(resultOf(text).metrics.memory_reads, 3);
  });

  it('sends a read to memory after a time-out, when the holder has replaced its word', () => {
    const script = 'steps = 2; compute = core * 300 cycles; read = core == 0 ? step : step - 1';
    const text = system('2x1', `${script}; local_words = 1; timeout = 50`);
    const [wait, timeout, ...more] = eventsIn(text, MemoryEvents.wait, MemoryEvents.timeout);
    assert.deepEqual([timeout.cycle - wait.cycle, timeout.node, more], [50, 0, []]);
    const { metrics, success } = resultOf(text);
    assert.deepEqual([success, metrics.reads, metrics.memory_reads], [true, 3, 3]);
  });

  it('spares that wait where the holder invalidates the entry', () => {
    const script = 'steps = 2; compute = core * 300 cycles; read = core == 0 ? step : step - 1';
    const text = system('2x1', `${script}; local_words = 1; invalidate = true`);
    const events = eventsIn(text, MemoryEvents.invalidate, MemoryEvents.wait);
    assert.deepEqual(
      events.map(({ type, details }) => `${type.name} ${details[0]}`),
      ['directory.invalidate 0'],
    );
    assert.equal(resultOf(text).metrics.directory_misses, 3);
  });

  it('serves its own core first, and then its inputs in turn', () => {
    // Node 2 is the home. Its ports are busy with the nearest two when the others, and its own core, ask.
    const text = system(
      '7x1',
      'read = 2 + 7 * core; lookup = 60; compute = core == 2 ? 20 cycles : 0 cycles',
    );
    const cores = eventsIn(
      text.replace('lookup = 60', 'lookup = 60; memory_latency = 500'),
      MemoryEvents.miss,
    ).map(({ packet }) => packet.src);
    assert.deepEqual(
      [cores.slice(0, 2).sort(), cores[2], cores.slice(3, 5).sort(), cores.slice(5)],
      [[1, 3], 2, [0, 4], [5, 6]],
    );
  });

  it('lets an update go ahead of reads that wait for a port', () => {
    const text = system('3x3', 'read = 4; lookup = 60');
    const accesses = eventsIn(text, MemoryEvents.miss, MemoryEvents.merge, MemoryEvents.hit);
    // Two ports take two reads at a time. The update arrives during the second pair, and has a port in the third.
    const expected = ['miss', 'merge', 'merge', 'merge', 'hit', 'hit', 'hit', 'hit', 'hit'];
    assert.deepEqual(
      accesses.map(({ type }) => type.name),
      expected.map((it) => `directory.${it}`),
    );
    assert.equal(eventsIn(text, MemoryEvents.conflict).length, 7 + 1);
  });

  it("counts latency and interval in the controller's own ticks", () => {
    const text = (clock) => system('2x2', `read = core; entries = 0; ${clock}`);
    for (const [clock, interval, latency] of [
      ['', 4, 30],
      ['memory_clock = 250 MHz', 16, 120 + 2],
      ['memory_clock = 2 GHz', 2, 15 + 2],
    ]) {
      const starts = eventsIn(text(clock), MemoryEvents.access).map(({ cycle }) => cycle);
      const data = deliveriesOf(text(clock)).find(({ kind }) => kinds[kind] === 'data');
      assert.deepEqual([starts[2] - starts[1], data.createdAt - starts[0]], [interval, latency]);
    }
  });

  it('fails on a stale word, which only a shared address that is written can give', () => {
    const script = 'compute = core * 300 cycles; read = 3; write = core == 0 ? 3 : -1';
    const { verdict, failures } = resultOf(system('2x1', script));
    assert.equal(verdict, 'failed');
    assert.match(failures[0].message, /^Core \(1,0\) read \d+ from address 3, where memory holds \d+/);
    assert.equal(metricsOf('2x1', `${script}; entries = 0`).memory_writes, 1);
  });

  it('says where a script gives no address, and refuses a second memory', () => {
    assert.match(
      resultOf(system('2x1', 'steps = 2; read = step / 2')).failures[0].message,
      /step 1 of core .* gives 0.5/,
    );
    const { diagnostics } = compilationOf(`${system('2x1', 'read = 1')}traffic memory { read = 2 }`);
    assert.ok(diagnostics.some(({ code }) => code === 'duplicate-block'));
  });
});

const systems = fc
  .tuple(
    pick(
      'topology mesh { size = 3x2 }\nrouter wormhole { depth = 2 }',
      'topology mesh { size = 3x3 }\nrouter directory { depth = 2 }',
      'topology mesh { size = 2x3 }\nrouter directory\nlink on_off\nrouter wormhole at 1 { depth = 8 }',
      'topology concentrated_mesh { size = 2x1 }\nrouter directory',
      'topology torus { size = 3x3 }',
      'topology fat_tree { radix = 2; levels = 2 }\nnetwork { subnets = 2 }',
    ),
    block(
      'traffic memory',
      {
        steps: pick(5),
        read: pick('step', '(core * 7 + step * 3) mod 20', 'core mod 2 == 0 ? step * 36 : -1'),
        compute: pick('core * 9 cycles'),
        write: pick('1000 + core'),
        entries: int(1, 3),
        local_words: int(1, 4),
        invalidate: pick(true),
        timeout: int(1, 80),
        lookup: int(1, 6),
        payload: pick(8, 24, 64),
        controller: int(0, 3),
        memory_clock: pick('333 MHz', '1.7 GHz'),
      },
      ['steps', 'read'],
    ),
  )
  .map((lines) => lines.join('\n'));

it('every script ends with the right values, on any network', () => {
  forTexts(systems, 10, (text) => {
    const { success, metrics } = resultOf(text);
    assert.ok(success && metrics.run_time !== null);
    assert.equal(metrics.reads, metrics.directory_hits + metrics.directory_misses + metrics.directory_merges);
    assert.equal(metrics.memory_reads, metrics.directory_misses + metrics.read_timeouts);
  });
});

// A directory collects flits at all its inputs at once.
sharedProperties('cores that share a memory', systems, { runs: 4, singleLinks: false });
