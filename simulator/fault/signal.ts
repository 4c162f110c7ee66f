// Control lines that are stuck or inverted. A router kind names its lines, and reads each through `Signals`.
import { effects, type WireFault } from '../kernel/signals.ts';
import type { Simulation } from '../kernel/simulation.ts';
import type { Model } from '../model.ts';
import { type Block, type Problem, refuse } from '../parts/part.ts';
import { choice, integer, name, optional, port, required, setting } from '../parts/settings.ts';
import { crossbarMerge } from '../router/control/false-grants.ts';
import { routerParts } from '../router/index.ts';
import type { Site } from './breakage.ts';
import { checkPlaces, episodeFields, Episodes, episodeSettings, routersOf } from './episodes.ts';
import { defineFault, faultRepair, faultStrike } from './fault.ts';

const settings = {
  line: required<string>(
    { ...name, known: linesIn },
    "Which of the router kind's control lines, such as `grant`.",
  ),
  port: optional(port, 'each output', 'The output that the line belongs to.'),
  bit: setting(
    integer('count', 0),
    0,
    "Which wire of the line. Where each input has one, they are in the order of the router's ports.",
  ),
  effect: setting(choice(effects), 'invert', 'What it does to the wire.'),
  ...episodeSettings,
};

type SignalBlock = Block<typeof settings>;

function linesIn({ routers }: Model): string[] {
  return [...new Set(routers)].flatMap(({ part }) => Object.keys(part.controlLines?.(1) ?? {}));
}

function sitesOf(block: SignalBlock, { topology }: Model): Site[] {
  const key = (router: number, port: number): string => `${router} ${port}`;
  const outputs = new Set([
    ...topology.links.map(({ from, fromPort }) => key(from, fromPort)),
    ...topology.nodes.flatMap(({ ejects }) => ejects.map(({ router, port }) => key(router, port))),
  ]);
  return routersOf(block, topology).flatMap((router) =>
    topology.routers[router].ports.flatMap((name, port) =>
      (block.settings.port ?? name) === name && outputs.has(key(router, port)) ? { router, port } : [],
    ),
  );
}

class SignalFault extends Episodes {
  private readonly fault: WireFault;

  constructor(block: SignalBlock, simulation: Simulation) {
    super(block, simulation, sitesOf(block, simulation.model));
    const { line, bit, effect, duration } = block.settings;
    this.fault = { line, bit, effect, lasts: duration === undefined };
    this.sites.forEach(({ router, port }, place) =>
      simulation.faults?.signals.add(router, port, this.fault, () => this.active[place] !== 0),
    );
  }

  protected begin({ router, port }: Site): void {
    this.simulation.bankOf[router].upset?.(router, port, this.fault);
  }

  /** The wire reads true again, and a register that it upset stays so. */
  protected end(): void {}
}

function quoted(names: readonly string[]): string {
  return names.map((name) => `\`${name}\``).join(', ');
}

function wiredKinds(): string {
  return quoted(routerParts.filter((part) => part.controlLines !== undefined).map(({ variant }) => variant));
}

function check(block: SignalBlock, model: Model): Problem[] {
  const { line, bit } = block.settings;
  const sites = sitesOf(block, model);
  for (const { router } of sites) {
    const { name, ports } = model.topology.routers[router];
    const { part } = model.routers[router];
    const lines = part.controlLines?.(ports.length) ?? {};
    if (!Object.hasOwn(lines, line)) {
      const known = quoted(Object.keys(lines));
      const advice = known
        ? `Use one of ${known}.`
        : `Its control logic is not modelled wire by wire. Use one of ${wiredKinds()}.`;
      return [
        refuse(
          'incompatible',
          `The \`${part.variant}\` router ${name} has no line \`${line}\`. ${advice}`,
          'line',
        ),
      ];
    }
    if (bit >= lines[line]) {
      return [
        refuse('out-of-range', `At router ${name}, \`${line}\` has wires 0 to ${lines[line] - 1}.`, 'bit'),
      ];
    }
  }
  return checkPlaces(block, sites.length);
}

export const signalFault = defineFault({
  variant: 'signal',
  routersOnly: true,
  doc: 'A wire of a control line is stuck or inverted. Of what is stored behind such wires, only a `priority` register changes.',
  settings,
  events: [faultStrike, faultRepair, crossbarMerge],
  strikesWires: true,
  routerFields: episodeFields,
  check,
  create: (block, simulation) => new SignalFault(block, simulation),
});
