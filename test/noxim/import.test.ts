import assert from 'node:assert/strict';
import fs from 'node:fs';
import { importFile } from '../../cli/import/index.ts';
import { CoreEvents } from '../../simulator/kernel/events.ts';
import { Simulation } from '../../simulator/kernel/simulation.ts';
import { record } from '../support/simulate.ts';
import { EXAMPLE, imported, WIRELESS } from './imported.ts';

const YAML = fs.readFileSync(EXAMPLE, 'utf8');
const UNIFORM = 'traffic_distribution=TRAFFIC_RANDOM';
const SHORT = ['simulation_time=400', 'stats_warm_up_time=0'];

function eventsOf({ model, report }, type) {
  assert.ok(model, report);
  const simulation = new Simulation(model);
  const events = record(simulation, type);
  simulation.result();
  return events;
}

const created = (...args: Parameters<typeof imported>) =>
  eventsOf(imported(...args), CoreEvents.packetCreate);
const found = (...args: Parameters<typeof imported>) =>
  imported(...args).diagnostics.map(({ severity, code, place }) => `${severity} ${code} ${place.line}`);

describe('Noxim import', () => {
  it('refuses nesting without end, at its line', () => {
    assert.deepEqual(found([], '0 1', `a: 1\nb: ${'['.repeat(20_000)}`).slice(0, 1), ['error too-deep 2']);
  });

  it('writes the example in a few lines, with no diagnostic', async () => {
    const { text, diagnostics } = await importFile(EXAMPLE);
    assert.deepEqual(diagnostics, []);
    assert.ok(text.split('\n').length < 30);
    assert.match(text, /^flow 6 -> 7 \{ rate = 0.01 packets\/cycle; packet = 4 flits \}$/m);
  });

  it('reads the YAML however it is kept', () => {
    const { text } = imported([]);
    const forms = [
      `---\n${YAML}...\n`,
      YAML.replaceAll(': ', ':\t'),
      YAML.replace('depth: 4', 'depth: "4"  # flits').replace('use_winoc: false', 'use_winoc: No'),
      YAML.replace('x: 4', 'x: &side 4').replace('y: 4', 'y: *side'),
      YAML.replace(/^(topology|n_virtual_channels|traffic_hardcoded_filename).*\n/gm, ''),
      `${YAML}buffer_depth: 4\n`,
    ];
    for (const form of forms)
      assert.deepEqual([imported([], '0 1', form).text, found([], '0 1', form)], [text, []]);
  });

  it('names tabs among spaces as the cause', () => {
    const { report } = imported([], '0 1', YAML.replace(/^ +(?=to_tile)/m, '\t'));
    assert.match(report, /both tabs and spaces/);
  });

  it('places what is wrong in the YAML', () => {
    const changed = (from, to) => found([], '0 1', YAML.replace(from, to));
    assert.deepEqual(changed('depth: 4', 'depth: four'), ['error wrong-type 5']);
    assert.deepEqual(changed('depth: 4', 'depth: 4\nbuffer_depth: 8'), ['error duplicate-setting 6']);
    assert.deepEqual(changed('buffer_depth', 'bufer_depth'), [
      'warning missing-setting 1',
      'warning unknown-key 5',
    ]);
    assert.deepEqual(changed('depth: 4', 'depth: 4: 4'), ['error syntax 5']);
    assert.deepEqual(found([], '', 'Energy:\n  Buffer: []'), ['error bad-file 1']);
    assert.deepEqual(found(['traffic_table_filename=none.txt']), ['error unreadable-file 1']);
  });

  it('refuses by name what it cannot simulate', () => {
    const refused = [
      ['topology=OMEGA'],
      ['routing_algorithm=DELTA'],
      ['routing_algorithm=DYAD', 'selection_strategy=NOP'],
      ['traffic_distribution=TRAFFIC_ULOCAL'],
      ['max_volume_to_be_drained=100'],
    ];
    for (const overrides of refused) {
      const { model, report } = imported(overrides);
      assert.ok(!model && report.includes(`lacks Noxim's \`${overrides[0].replace('=', ': ')}\``), report);
    }
  });

  it('sends each pattern where Noxim does', () => {
    const cases = [
      ['TRANSPOSE1', 4, 1, 11],
      ['TRANSPOSE2', 4, 1, 4],
      ['BIT_REVERSAL', 4, 3, 12],
      ['SHUFFLE', 4, 9, 3],
      ['BUTTERFLY', 4, 3, 10],
      ['TRANSPOSE1', 2, 7, 2],
      ['TRANSPOSE2', 2, 3, 4],
    ];
    for (const [name, rows, src, dst] of cases) {
      const packets = created([
        `traffic_distribution=TRAFFIC_${name}`,
        `mesh_dim_y=${rows}`,
        'packet_injection_rate=0.05',
        ...SHORT,
      ]);
      assert.equal(packets.find(({ packet }) => packet.src === src).packet.dst, dst, name);
    }
  });

  it('takes every routing with every selection, free of deadlock and on minimal routes', () => {
    const pairs = ['XY', 'WEST_FIRST', 'NORTH_LAST', 'NEGATIVE_FIRST', 'ODD_EVEN'].flatMap((routing) =>
      ['RANDOM', 'BUFFER_LEVEL', 'NOP'].map((selection) => [routing, selection]),
    );
    for (const [routing, selection] of [...pairs, ['DYAD', 'RANDOM']]) {
      const it = imported(
        [`routing_algorithm=${routing}`, `selection_strategy=${selection}`, ...SHORT],
        '3 12 0.05',
      );
      assert.deepEqual([it.report, new Simulation(it.model).result().hops], ['', 6]);
    }
  });

  it("sends DyAD's eastbound packets vertically first, and its westbound ones west", () => {
    const path = (flow) =>
      eventsOf(
        imported(['routing_algorithm=DYAD', 'traffic_distribution=TRAFFIC_HARDCODED'], flow),
        CoreEvents.flitRoute,
      ).map(({ router }) => router);
    assert.deepEqual(
      [path('0 6'), path('6 0')],
      [
        [0, 4, 5, 6],
        [6, 5, 4, 0],
      ],
    );
  });
});

describe('Noxim traffic tables', () => {
  it('are active while t_on < t mod t_period < t_off, with the reset counted', () => {
    for (const [reset, on, off, period] of [
      [1000, 0, 5, 10],
      [7, 2, 9, 10],
      [100, 150, 160, 9999],
      [0, 0, 30, 0],
    ]) {
      const times = `${on} ${off} ${period || ''}`;
      const cycles = created([`reset_time=${reset}`, ...SHORT], `0 1 1 1 ${times}`).map(({ cycle }) => cycle);
      const phase = (cycle) => (cycle + reset) % (period || Infinity);
      const active = [...Array(400).keys()].filter((cycle) => on < phase(cycle) && phase(cycle) < off);
      assert.deepEqual(cycles, active);
    }
  });

  it('load as people keep them', () => {
    const { text } = imported([], '0 1 0.02\n2 3');
    const forms = [
      'My flows\nsrc dst pir\n\n  0\t1  2e-2 % busy\r\n# next\r\n2 3\r\n',
      'src,dst,pir\n0,1,.02\n,,\n"2","3",\n',
      '0;1;0.02\n2;3;',
      Buffer.from('\ufeff0 1 0.02\r\n2 3', 'utf16le'),
    ];
    for (const form of forms) assert.deepEqual([imported([], form).text, found([], form)], [text, []]);
  });

  it('name a bad line, and say where Noxim would silently do something else', () => {
    assert.deepEqual(found([], '0 1\n0 16'), ['error unknown-node 2']);
    assert.deepEqual(found([], '0 1 0,02'), ['error wrong-type 1']);
    assert.deepEqual(found([], '0 1 2'), ['warning out-of-range 1']);
    assert.deepEqual(found([], '0 1\n1 2 0.1 0.1 0 500'), ['warning no-effect 2']);
    assert.deepEqual(found([], '% nothing'), ['error bad-file 1']);
  });

  it('keep the mean rate of a source whose flows share their bursts', () => {
    const { text, diagnostics } = imported([], '0 1 0.01 0.3\n0 2 0.02 0.2');
    const rates = [...text.matchAll(/rate = ([\d.]+)/g)].map((match) => Number(match[1]));
    assert.ok(Math.abs(rates[0] + rates[1] - 0.03 / (1 + 0.03 - 0.5)) < 1e-9);
    assert.equal(diagnostics[0].code, 'import-differs');
  });

  it('may be a script', () => {
    const packets = created(
      ['traffic_distribution=TRAFFIC_HARDCODED'],
      '# start\n0 5\n1 2\n-1\n-1\n% later\n3 0\n',
    );
    assert.deepEqual(
      packets.map(({ cycle, packet }) => [cycle, packet.src, packet.dst]),
      [
        [0, 0, 5],
        [0, 1, 2],
        [2, 3, 0],
      ],
    );
  });
});

describe('Noxim radio hubs', () => {
  const SCRIPT = ['traffic_distribution=TRAFFIC_HARDCODED', ...SHORT];

  it('carry a packet from the first attached router on its way, if its destination is attached to another hub', () => {
    const path = (flow) =>
      eventsOf(imported(SCRIPT, flow, WIRELESS), CoreEvents.flitRoute).map(({ router }) => router);
    const RADIO = 16;
    assert.deepEqual(['0 15', '12 1', '13 0', '15 2', '0 1'].map(path), [
      [0, RADIO, 15],
      [12, 13, 9, 5, 1],
      [13, 12, 8, 4, 0],
      [15, 14, 10, 6, 2],
      [0, 1],
    ]);
    const moved = WIRELESS.replace('[0, 1]', '[1]');
    assert.deepEqual(
      eventsOf(imported(SCRIPT, '0 15', moved), CoreEvents.flitRoute).map(({ router }) => router),
      [0, 1, RADIO, 15],
    );
  });

  it('carry no more than the data rate', () => {
    // 4 Gbit/s is a 32-bit flit every 8 cycles.
    const { model } = imported(
      ['simulation_time=5000'],
      '0 15 0.1\n14 1 0.1',
      WIRELESS.replace('data_rate: 16', 'data_rate: 4'),
    );
    const { metrics, saturation } = new Simulation(model).result();
    assert.ok(metrics.radio_flits <= 4000 / 8 && metrics.radio_flits > (0.95 * 4000) / 8);
    assert.match(saturation.bottleneck, /radio/);
  });

  it('take each token policy, several channels and a turn model', () => {
    const text = (policy) =>
      imported(
        ['routing_algorithm=ODD_EVEN'],
        '0 15',
        WIRELESS.replace('TOKEN_PACKET', policy).replaceAll('[0]', '[0, 1]'),
      ).text;
    assert.match(
      text('TOKEN_HOLD, 20'),
      /channels = 2\s+hold = 20 cycles\s+release_early = false[^]*wired = odd_even/,
    );
    assert.match(text('TOKEN_MAX_HOLD, 20'), /hold = 20 cycles\s+vcs/);
  });

  it('are refused by name where they differ', () => {
    const { model, report } = imported(
      [],
      '0 15',
      WIRELESS.replace('[14, 15]', '[14, 15]\n    tx_buffer_size: 9'),
    );
    assert.ok(!model && report.includes('differ in `tx_buffer_size`'), report);
  });
});

describe('Noxim routing tables', () => {
  const TABLE = [UNIFORM, 'routing_algorithm=TABLE_BASED', 'mesh_dim_x=2', 'mesh_dim_y=2', ...SHORT];
  const line = (at, from, dst, ...next) =>
    ` ${at} ${from}->${at} ${dst}`.padEnd(22) + next.map((it) => `${at}->${it},`).join('');
  /** YX on the 2x2 mesh. */
  const lines = [0, 1, 2, 3].flatMap((at) =>
    [at, at ^ 1, at ^ 2].flatMap((from) =>
      [1, 2, 3].map((offset) => line(at, from, at ^ offset, at ^ (offset & 2 || 1))),
    ),
  );

  it('route as written, in one entry for each router and port', () => {
    const it = imported(TABLE, `% YX\n${lines.join('\n')}\n`);
    assert.equal(it.text.match(/\(\d, /g).length, 8);
    const routes = eventsOf(it, CoreEvents.flitRoute).filter(({ packet }) => (packet.src ^ packet.dst) === 3);
    assert.ok(routes.length > 0 && routes.every(({ router, packet }) => router !== (packet.src ^ 1)));
  });

  it('keep what depends on the input, and a choice of ports', () => {
    const { text } = imported(
      TABLE,
      [line(0, 0, 3, 1, 2), ...lines.filter((it) => it !== line(0, 0, 3, 2))].join('\n'),
    );
    assert.match(text, /\(0, local, 3, \[east, south\]\)[^]*selection = random/);
  });

  it('name a bad line, and end at an empty one', () => {
    assert.deepEqual(found(TABLE, line(0, 0, 3, 3)), ['error bad-route 1']);
    assert.deepEqual(found(TABLE, `${lines[0]}\n0 0 1`), ['error bad-route 2']);
    assert.deepEqual(found(TABLE, `${lines.join('\n')}\n\nnotes`), [`warning no-effect ${lines.length + 2}`]);
  });
});
