// Which VC class of which output a packet may ask for while it holds a class of a channel. `deadlock.ts` turns
// the classes into real VCs.
import type { Wiring } from '../kernel/wiring.ts';
import { ANY_VC } from '../routing/routing.ts';
import { type By, usage } from './inflow.ts';
import { OUT, type RouteGraph } from './route-graph.ts';

export class Dependencies {
  /** The routing's classes, and one for `ANY_VC`. */
  private readonly classes: number;
  /** By channel: where its rows start. It has one for each class, with a cell for each output and class. */
  private readonly firstRow: Int32Array;
  private readonly rowLength: Int32Array;
  private readonly cells: Uint8Array;
  /** By channel and class: the last hops of first legs, and the first hops of second legs. */
  private readonly ending: Uint8Array;
  private readonly onward: Uint8Array;

  constructor(
    private readonly wiring: Wiring,
    classes: number,
  ) {
    this.classes = classes + 1;
    this.rowLength = Int32Array.from(
      wiring.firstLane,
      (_, channel) => outputsBehind(wiring, channel) * this.classes,
    );
    let cells = 0;
    this.firstRow = this.rowLength.map((length) => (cells += length * this.classes) - length * this.classes);
    this.cells = new Uint8Array(cells);
    this.ending = new Uint8Array(wiring.channels * this.classes);
    this.onward = new Uint8Array(wiring.firstInjection * this.classes);
  }

  /** The bytes that it would take. */
  static size(wiring: Wiring, classes: number): number {
    return (
      wiring.firstLane.reduce((sum, _, channel) => sum + outputsBehind(wiring, channel), 0) *
      (classes + 1) ** 2
    );
  }

  addRoutes(routes: RouteGraph): void {
    const { firstHop, channel, vcClass, next } = routes;
    for (let position = 0; position < routes.count; position++) {
      const by = usage(position < routes.used);
      for (let hop = firstHop[position]; hop < firstHop[position + 1]; hop++) {
        if (next[hop] !== OUT) this.add(channel[hop], vcClass[hop], routes, next[hop], by);
      }
    }
  }

  /** A packet that holds a class of `channel` is at `position`. */
  add(channel: number, vcClass: number, routes: RouteGraph, position: number, by: number): void {
    const { cells, classes } = this;
    const row = this.firstRow[channel] + (vcClass - ANY_VC) * this.rowLength[channel];
    const outputs = this.wiring.firstOutput[routes.router[position]] * classes;
    if (routes.stopsAt(position)) this.ending[channel * classes + vcClass - ANY_VC] |= by;
    for (let hop = routes.firstHop[position]; hop < routes.firstHop[position + 1]; hop++) {
      cells[row + routes.channel[hop] * classes + routes.vcClass[hop] - ANY_VC - outputs] |= by;
    }
  }

  /** A packet that holds a class of `channel` asks for any VC of `output`. */
  addAnyVc(channel: number, vcClass: number, output: number, by: number): void {
    const row = this.firstRow[channel] + (vcClass - ANY_VC) * this.rowLength[channel];
    this.cells[row + this.wiring.outputPort(output) * this.classes] |= by;
  }

  /** A second leg starts at `position`. */
  addOnward(routes: RouteGraph, position: number, by: number): void {
    for (let hop = routes.firstHop[position]; hop < routes.firstHop[position + 1]; hop++) {
      this.onward[routes.channel[hop] * this.classes + routes.vcClass[hop] - ANY_VC] |= by;
    }
  }

  /** Lets each first leg that ends on `channel` go on as any second leg that starts behind it. */
  joinLegs(channel: number): void {
    const { wiring, classes, cells } = this;
    const length = this.rowLength[channel];
    for (let held = 0, row = this.firstRow[channel]; held < classes; held++, row += length) {
      const by = this.ending[channel * classes + held];
      if (by === 0) continue;
      const outputs = wiring.firstOutput[wiring.router[wiring.firstLane[channel]]] * classes;
      for (let cell = 0; cell < length; cell++) cells[row + cell] |= by & this.onward[outputs + cell];
    }
  }

  /** Whether some route goes on from this link. */
  isHeld(channel: number): boolean {
    const first = this.firstRow[channel];
    return this.cells.subarray(first, first + this.classes * this.rowLength[channel]).some(Boolean);
  }

  /** Visits what packets that hold `channel` ask for, and returns how many cells that took. */
  from(channel: number, by: By, visit: (held: number, wanted: number, wantedClass: number) => void): number {
    const { wiring, classes, cells } = this;
    const length = this.rowLength[channel];
    if (length === 0) return 0;
    const outputs = wiring.firstOutput[wiring.router[wiring.firstLane[channel]]];
    for (let held = 0, row = this.firstRow[channel]; held < classes; held++, row += length) {
      for (let cell = 0; cell < length; cell++) {
        if ((cells[row + cell] & by) === 0) continue;
        visit(held + ANY_VC, outputs + Math.floor(cell / classes), (cell % classes) + ANY_VC);
      }
    }
    return classes * length;
  }
}

function outputsBehind(wiring: Wiring, channel: number): number {
  const router = wiring.vcs[channel] === 0 ? -1 : wiring.router[wiring.firstLane[channel]];
  return router < 0 ? 0 : wiring.ports(router);
}
