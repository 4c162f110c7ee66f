// Needs GTKWave's vcd2fst and fst2vcd.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { cleanUp, LONE, MESH, workspace } from './noc.ts';

/** Each signal's changes as [time, value], after a trip through GTKWave's own format. */
function readBack(here, line, ...more) {
  here.write('a.vcd', here.noc(line, ...more).stdout);
  execFileSync('vcd2fst', ['a.vcd', 'a.fst'], { cwd: here.folder });
  const text = execFileSync('fst2vcd', ['a.fst'], { cwd: here.folder, encoding: 'utf8', maxBuffer: 1 << 28 });
  const [byName, byCode, scopes] = [{}, new Map(), []];
  let time;
  for (const line of text.split('\n')) {
    const words = line.split(' ');
    if (words[0] === '$scope') scopes.push(words[2]);
    else if (words[0] === '$upscope') scopes.pop();
    else if (words[0] === '$var')
      byCode.set(words[3], (byName[[...scopes.slice(1), words[4]].join('.')] = []));
    else if (line[0] === '#') time = Number(line.slice(1));
    else if (/^[b01x]/.test(line)) {
      const [digits, code] = line[0] === 'b' ? [words[0].slice(1), words[1]] : [line[0], line.slice(1)];
      const changes = byCode.get(code);
      if (changes.at(-1)?.[0] === time) changes.pop();
      changes.push([time, digits.includes('x') ? 'x' : parseInt(digits, 2)]);
    }
  }
  return byName;
}

const inBrief = (changes) => changes.map(([time, value]) => `${time}:${value}`).join(' ');

describe('a VCD trace in GTKWave', () => {
  afterEach(cleanUp);

  it('shows a lone packet in the cycles of the pipeline', () => {
    const signals = readBack(
      workspace({ 'a.noc': LONE }),
      'trace a.noc --format vcd --on',
      'flit.arrive when flit.head',
    );
    // Four flits arrive from cycle 7 on, and each wins the switch two cycles later.
    assert.equal(inBrief(signals['router_1_0.in_west.occupancy_vc0']), '0:0 7:1 8:2 11:1 12:0');
    assert.equal(inBrief(signals['router_0_0.out_east.valid']), '0:0 6:1 10:0');
    assert.equal(inBrief(signals['router_0_0.out_east.head']), '0:0 6:1 7:0');
    assert.equal(inBrief(signals['router_0_0.out_east.tail']), '0:0 9:1 10:0');
    assert.equal(inBrief(signals['router_1_0.out_east.packet']), '0:x 11:0 15:x');
    assert.equal(inBrief(signals['router_1_1.out_east.valid']), '0:0');
    assert.equal(inBrief(signals.on0_flit_arrive_when_flit_head), '0:0 2:1 3:0 7:1 8:0 12:1 13:0');
  });

  it('shows the queues of a router that keeps its flits past the inputs', () => {
    const text = 'topology mesh { size = 3x1 }\nrouter crosspoint\nsend 0 -> 1\nsend 2 -> 1\n';
    const signals = readBack(workspace({ 'a.noc': text }), 'trace a.noc --format vcd');
    const peak = (from) =>
      Math.max(...signals[`router_1_0.queues.occupancy_${from}_to_local`].map(([, n]) => n));
    // Both packets arrive together, so all four flits of one wait for the other.
    assert.equal(Math.max(peak('west'), peak('east')), 4);
  });

  it('has each link valid for as many cycles as the result gives it flits', () => {
    const here = workspace({ 'a.noc': MESH });
    const signals = readBack(here, 'trace a.noc --set load=0.5 --format vcd');
    const { links, window } = JSON.parse(here.noc('run a.noc --set load=0.5 --json').stdout);
    for (const { from, fromPort, flits } of links) {
      const changes = signals[`router_${from % 3}_${Math.floor(from / 3)}.out_${fromPort}.valid`];
      // The result counts a flit when it wins the switch, two cycles before it enters the link.
      const cycles = Array.from({ length: window.cycles }, (_, index) => window.start + index + 2);
      assert.equal(cycles.filter((cycle) => changes.findLast(([time]) => time <= cycle)[1]).length, flits);
    }
  });
});
