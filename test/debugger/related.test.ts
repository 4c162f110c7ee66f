import assert from 'node:assert/strict';
import { frameOf } from '../../debug-adapter/dap/view.ts';
import { complete } from '../../debug-adapter/engine/job.ts';
import { scopesOf } from '../../debug-adapter/engine/scopes.ts';
import { allOf } from '../../debug-adapter/engine/variables.ts';
import { ONE_PACKET, Session } from './engine.ts';

/** It enters (0,0) in cycle 2 and (1,0) in 5, where it forks. */
const TREE = 'topology mesh { size = 3x2 }\nrouter multicast\nsend 0 -> [1, 2, 4]\n';
/** Core 3 reads at once; core 2 after the word is on the chip. The home is node 1, and the memory at node 0. */
const READS = `topology mesh { size = 4x1 }
router wormhole
traffic memory at 2..3 { compute = core == 2 ? 100 cycles : 0 cycles; read = 1 }
`;

function drawn(session) {
  const { related } = complete(frameOf(session, {}, false)).focus;
  if (!related) return undefined;
  const { links } = session.model.topology;
  const names = related.links.map((link) => `${links[link].from}>${links[link].to}`).sort();
  const { relatives, ...places } = related;
  assert.deepEqual(
    relatives.map(({ text }) => text),
    listed(session),
  );
  return { ...places, links: names, routers: related.routers.toSorted() };
}

function listed(session) {
  const packet = scopesOf(session, session.stack()[0]).find(({ name }) => name === 'Packet');
  const row = allOf(packet.children).find(({ name }) => name === 'related');
  return row && allOf(row.children).map(({ value }) => value);
}

const legs = (session) =>
  listed(session).map((text) => /\((\w+)\) from \((\d).* to \((\d)/.exec(text).slice(1).join(' '));

describe('following a multicast packet', () => {
  it('shows each copy and the tree so far, forwards and back', () => {
    const session = new Session(TREE);
    session.say('goto 8');
    assert.match(
      session.say('follow 0'),
      /Related packets:\n.* to \(1,0\): delivered in cycle 8\n.* to \(2,0\).*\n.* to \(1,1\)/,
    );
    const tree = {
      packets: [0],
      destinations: [1, 2, 4],
      routers: [0, 1, 2, 4],
      links: ['0>1', '1>2', '1>4'],
    };
    assert.deepEqual(drawn(session), tree);
    assert.deepEqual(
      listed(session).map((text) => /delivered/.test(text)),
      [true, false, false],
    );
    assert.equal(session.say('packet(0).undelivered'), '2');
    assert.equal(session.stack().length, 4 + 1);

    session.say('goto 5');
    assert.deepEqual(drawn(session), { ...tree, routers: [0, 1], links: ['0>1'] });
    assert.equal(
      session.say('router(1,0).in.west.vc[0].branches'),
      'local: (1,0);  east: (2,0);  south: (1,1)',
    );
  });

  it('puts the copy that was hit on top of the stack', () => {
    for (const node of [2, 4]) {
      const session = new Session(TREE).breakOn(`packet.deliver when packet.dst == ${node}`);
      assert.equal(session.do('continue').cycle, 11);
      assert.deepEqual([session.stack()[0].router, session.say('packet.dst')], [node, `${node}`]);
    }
  });

  it('explains the latency of every copy', () => {
    const session = new Session(TREE);
    session.do('continue');
    const latencies = [...session.say('why 0').matchAll(/to (\S+), was delivered in cycle (\d+)/g)];
    assert.deepEqual(latencies.map(([, to, cycle]) => `${to} ${cycle}`).sort(), [
      '(1,0) 8',
      '(1,1) 11',
      '(2,0) 11',
    ]);
  });
});

describe('following a read', () => {
  it('shows all its packets from any of them, and none of another read', () => {
    const session = new Session(READS).breakOn('read.complete');
    session.do('continue');
    const miss = ['request 3 1', 'fetch 1 0', 'data 0 3', 'update 0 1'];
    assert.deepEqual(legs(session), miss);
    const { packets, links } = drawn(session);
    assert.deepEqual(links, ['0>1', '1>0', '1>2', '2>1', '2>3', '3>2']);
    assert.equal(session.say('router(1,0).directory'), 'address 1 at (3,0)');

    session.do('continue');
    assert.deepEqual(legs(session), ['request 2 1', 'redirect 1 3', 'data 3 2']);
    for (const packet of packets) {
      session.say(`follow ${packet}`);
      assert.deepEqual(legs(session), miss);
    }
  });

  it('shows only the packets so far, also while none is in the network', () => {
    const session = new Session(READS).breakOn('memory.access');
    session.do('continue');
    session.say('step 5');
    assert.deepEqual(legs(session), ['request 3 1', 'fetch 1 0']);
    session.say('step 40');
    assert.equal(legs(session).length, 4);
    session.say('step -40');
    assert.equal(legs(session).length, 2);
  });

  it('steps from a request into its reply, past other traffic', () => {
    const session = new Session(`${READS}flow 2 -> 3 { rate = 0.5 flits/cycle }`).breakOn('memory.access');
    session.do('continue');
    session.breakOn().do('stepInto');
    assert.equal(session.say('packet.kind'), 'data');
  });

  it('works for the replies of any traffic, and adds nothing to a lone packet', () => {
    const text =
      'topology mesh { size = 2x1 }\nflow 0 -> 1 { rate = 1 packets/cycle; batch = 2; reply = 1; service = 30 }';
    const session = new Session(text);
    session.do('continue');
    session.say('follow 0');
    assert.deepEqual(legs(session), ['request 0 1', 'reply 1 0']);

    const lone = new Session(ONE_PACKET);
    lone.say('goto 9');
    assert.deepEqual(
      [lone.say('follow 0'), listed(lone), drawn(lone)],
      ['Following packet 0.', undefined, undefined],
    );
  });
});
