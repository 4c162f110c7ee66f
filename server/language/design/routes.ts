// Diagnostics for routes that do not arrive.
import type { BadRoute, Stranding } from '../../../simulator/analysis/bad-routes.ts';
import { wiringOf } from '../../../simulator/kernel/wiring.ts';
import type { Model } from '../../../simulator/model.ts';
import type { Severity } from '../../../simulator/parts/part.ts';
import type { Code } from '../codes.ts';
import type { Diagnostic } from '../diagnostics.ts';
import { type Design, listed, pairsAreKnown, placeFor } from './wording.ts';

export function routeDiagnostic(design: Design, route: BadRoute): Diagnostic {
  const { model } = design;
  const { nodes, routers } = model.topology;
  const packet = `A packet from ${nodes[route.src].name} to ${nodes[route.dst].name}`;
  const code: Code = route.kind;
  let message: string;
  if (route.kind === 'routing-loop') {
    const names = [...route.routers, route.routers[0]].map((router) => routers[router].name);
    const goes = route.forced ? 'goes round for ever' : 'may go round and round';
    message = `${packet} ${goes}: ${listed(names, ' -> ')}. Change one of these hops, so that it leads towards the destination.`;
  } else message = `${packet} ${stranding(model, route)}`;
  const spared = !route.used && model.traffic.length > 0;
  return {
    severity: pairsAreKnown(model) ? severityOf(route, spared) : 'warning',
    code,
    message: spared ? `${message} The traffic of this file is not affected.` : message,
    place: placeFor(design, model.routingBlock),
  };
}

function severityOf(route: BadRoute, spared: boolean): Severity {
  if (route.kind === 'routing-loop') return route.used && route.forced ? 'error' : 'warning';
  // A table may well list only the pairs that its traffic needs.
  return route.used ? 'error' : spared && route.atSource ? 'hint' : 'warning';
}

function stranding(model: Model, { kind, router, port }: Stranding): string {
  const { routers, nodes } = model.topology;
  const { name, ports } = routers[router];
  if (kind === 'no-route') {
    return `has no way on at router ${name}. Add a route or a link from there. A hop counts only if its port, VC class and state exist.`;
  }
  const sent = `is sent out of port \`${ports[port] ?? port}\` of router ${name}`;
  if (kind === 'missing-link')
    return `${sent}, where there is no link. Route it another way, or add the link.`;
  const wiring = wiringOf(model);
  const node = nodes[wiring.node[wiring.firstOutput[router] + port]];
  return `${sent}, and so leaves the network at node ${node.name}. Send it on to another router.`;
}
