import assert from 'node:assert/strict';
import fc from 'fast-check';
import { layOut } from '../../layout/layout.ts';
import { distance } from '../../layout/polyline.ts';
import { arrows, nextLink, routerTowards } from '../../client/view/navigate.ts';
import { topOfScale } from '../../client/view/paint/palette.ts';
import { centreOf, flitsOf, poseOf, targetAt } from '../../client/view/scene.ts';
import { drawingOf } from '../../simulator/drawing.ts';
import { modelOf } from '../support/model.ts';

const drawn = (topology) => drawingOf(modelOf(`topology ${topology}`).topology);
const layoutOf = (topology) => layOut(JSON.parse(JSON.stringify(drawn(topology))));
const squareDistance = (a, b) => Math.max(Math.abs(a.x - b.x), Math.abs(a.y - b.y));

function assertSound({ drawing, lanes, routers, half, box, terminals }) {
  assert.equal(lanes.length, drawing.links.length);
  drawing.links.forEach(({ from, to }, link) => {
    const lane = lanes[link];
    assert.ok(squareDistance(lane.start, routers[from]) < half * 1.25, `link ${link} starts at its router`);
    assert.ok(squareDistance(lane.end, routers[to]) < half * 1.25, `link ${link} ends at its router`);
  });
  for (const { x, y } of [...routers, ...terminals, ...lanes.flatMap((lane) => lane.points)]) {
    assert.ok(x > box.left && x < box.right && y > box.top && y < box.bottom, 'all is inside the box');
  }
}

function linksThroughRouters({ drawing, lanes, routers, half }) {
  return drawing.links.filter(({ from, to }, link) => {
    for (let along = 0; along < lanes[link].length; along += 0.05) {
      const point = lanes[link].at(along);
      if (routers.some((it, id) => id !== from && id !== to && squareDistance(it, point) < half)) return true;
    }
    return false;
  });
}

describe('the layout of the network view', () => {
  for (const topology of [
    'mesh { size = 1x1 }',
    'mesh { size = 4x4 }',
    'mesh { size = 3x3x3 }',
    'torus { size = 2x2 }',
    'torus { size = 6x5 }',
    'torus { size = 3x3x3 }',
    'torus { size = 4x4 }\nnetwork { subnets = 5 }',
    'ring { size = 2 }',
    'ring { size = 9; one_way = true }',
    'concentrated_mesh { size = 4x4; express = true }',
    'flattened_butterfly { size = 5x5 }',
    'butterfly { stages = 4 }',
    'fat_tree { radix = 4; levels = 3 }',
    'fat_tree { radix = 4; levels = 3; parents = 2 }',
    'dragonfly { concentration = 2 }',
    'spidergon { size = 12 }',
    'hierarchical_ring { size = 4x4 }',
    'wk_recursive { levels = 2 }',
    'bridged_rings { rings = [[s, a, b, x], [x, c, d, e, f, g]] }',
    'bridged_rings { rings = [[a, x, y, z], [x, b, c], [d, y, w, e], [z, f], [w, g, h]]; one_way = true }',
    'fat_tree { radix = 2; levels = 6 }',
    'graph { routers = 5; links = [0 <-> 1, 0 <-> 2, 0 <-> 3, 1 <-> 2, 3 <-> 4] }',
  ]) {
    it(`leads no link through a router in ${topology.replace('\n', ' ')}`, () => {
      const layout = layoutOf(topology);
      assertSound(layout);
      assert.deepEqual(linksThroughRouters(layout), []);
    });
  }

  it('keeps the routers of any graph apart, connected or not', () => {
    const pair = fc.tuple(fc.nat(11), fc.nat(11)).filter(([from, to]) => from !== to);
    const property = fc.property(fc.uniqueArray(pair, { selector: String, maxLength: 24 }), (pairs) => {
      const layout = layOut({
        subnets: 1,
        nodes: [],
        routers: Array.from({ length: 12 }, (_, id) => ({ name: String(id), ports: ['a'] })),
        links: pairs.map(([from, to]) => ({ from, to, fromPort: 0, toPort: 0 })),
      });
      assertSound(layout);
      layout.routers.forEach((a, i) =>
        layout.routers.slice(0, i).forEach((b) => assert.ok(distance(a, b) > 0.99)),
      );
    });
    fc.assert(property, { seed: 1, numRuns: 25 });
  });

  it('survives routers that were given one position', () => {
    assertSound(layoutOf('graph { routers = 2; links = [0 <-> 1]; positions = [(1, 1), (1, 1)] }'));
  });

  it('unfolds a free ring into a circle, the same way each time', () => {
    const links = Array.from({ length: 12 }, (_, i) => `${(i * 5) % 12} <-> ${((i + 1) * 5) % 12}`);
    const ring = () => layoutOf(`graph { routers = 12; links = [${links}] }`).routers;
    const routers = ring();
    // Opposite corners of a regular 12-gon of side 1 are 1 / sin(15 degrees) apart.
    for (let i = 0; i < 6; i++) assert.ok(Math.abs(distance(routers[i], routers[i + 6]) - 3.864) < 0.3);
    assert.deepEqual(ring(), routers);
  });

  it('keeps traffic to the right', () => {
    const { drawing, lanes } = layoutOf('mesh { size = 2x1 }');
    const eastward = drawing.links.findIndex(({ from }) => from === 0);
    assert.ok(lanes[eastward].start.y > lanes[1 - eastward].start.y);
  });

  it('shows where a butterfly node enters and where it leaves', () => {
    const ends = layoutOf('butterfly { stages = 3 }').terminals.filter(({ node }) => node === 5);
    assert.deepEqual(
      ends.map(({ receives }) => receives),
      [false, true],
    );
  });

  it('says why a huge network is not drawn', () => {
    assert.match(drawn('mesh { size = 129x128 }').reason, /16512 routers/);
  });
});

describe('finding things in the network view', () => {
  it('finds every router, node, link and flit where it is drawn', () => {
    const layout = layoutOf('mesh { size = 3x3 }');
    for (const [kind, items] of Object.entries({
      router: layout.routers,
      terminal: layout.terminals,
      link: layout.lanes,
    })) {
      items.forEach((_, id) => {
        const target = { kind, [kind]: id };
        assert.deepEqual(targetAt({ layout }, centreOf(layout, target), 0.05), target);
      });
    }
    const frame = { flits: [3, 77, 1, 50] };
    const pose = poseOf(layout, flitsOf(frame)[0]);
    assert.deepEqual(targetAt({ layout, frame }, pose, 0.05), { kind: 'flit', link: 3, packet: 77 });
    assert.equal(targetAt({ layout }, { x: 0.6, y: 0.6 }, 0.05), undefined);
  });

  for (const topology of [
    'ring { size = 7 }',
    'fat_tree { levels = 3 }',
    'dragonfly { concentration = 2 }',
  ]) {
    it(`reaches every router and link of ${topology} by keyboard`, () => {
      const layout = layoutOf(topology);
      const routers = new Set([0]);
      const links = new Set();
      for (const router of routers) {
        for (const way of Object.values(arrows)) routers.add(routerTowards(layout, router, way));
        let target = { kind: 'router', router };
        while ((target = nextLink(layout, target)).kind === 'link') links.add(target.link);
      }
      assert.deepEqual([routers.size, links.size], [layout.routers.length, layout.lanes.length]);
    });
  }

  it('ends a heat scale at a round figure', () => {
    assert.deepEqual(
      [[], [0], [0.3], [0.31, 0.1], [0.85], [1], [47]].map(topOfScale),
      [1, 1, 0.3, 0.4, 1, 1, 60],
    );
  });
});
