// The picture in words, for tooltips and screen readers.
import type { Drawing } from '../../debug-adapter/dap/messages.ts';
import { fillAt, flitsOf, heatOf, type Scene, type Target } from './scene.ts';

export function figure(value: number): string {
  return value.toLocaleString('en-US', Number.isInteger(value) ? {} : { maximumSignificantDigits: 3 });
}

export function counted(count: number, thing: string): string {
  return `${figure(count)} ${thing}${count === 1 ? '' : 's'}`;
}

export function sizeOf({ routers, nodes, links }: Drawing): string {
  return `${counted(routers.length, 'router')}, ${counted(nodes.length, 'node')}, ${counted(links.length, 'link')}`;
}

/** A heading, then details. */
export function describe(scene: Scene, target: Target): string[] {
  const { routers, links, nodes } = scene.layout.drawing;
  const heat = heatOf(scene);
  const { damage } = scene.frame ?? {};
  const wrong = (found?: { text: string }): string[] => (found ? [`Fault: ${found.text}`] : []);
  const heatAt = (over: string, id: number): string[] =>
    heat?.over === over ? [`${heat.name}: ${figure(heat.values[id])} ${heat.unit}`] : [];
  const filled = (router: number, port: number): string[] => {
    const fill = fillAt(scene, router, port);
    return fill > 0 ? [`Input ${routers[router].ports[port]}: ${fill}% full`] : [];
  };
  switch (target.kind) {
    case 'router': {
      const { name, ports } = routers[target.router];
      const inputs = ports.flatMap((_, port) => filled(target.router, port));
      const fault = wrong(damage?.routers.find(({ router }) => router === target.router));
      return [`Router ${name}`, ...fault, ...heatAt('routers', target.router), ...inputs];
    }
    case 'link': {
      const { from, fromPort, to, toPort, wires } = links[target.link];
      const flits = flitsOf(scene.frame).filter(({ link }) => link === target.link);
      return [
        `Link ${routers[from].name} -> ${routers[to].name}`,
        `From ${routers[from].ports[fromPort]} to ${routers[to].ports[toPort]}`,
        ...(wires ? [`${wires} flits side by side`] : []),
        ...wrong(damage?.links.find(({ link }) => link === target.link)),
        ...heatAt('links', target.link),
        ...filled(to, toPort),
        ...[
          ...new Set(
            flits.map(({ packet, damaged }) => `Carries packet ${packet}${damaged ? ', damaged' : ''}`),
          ),
        ],
      ];
    }
    case 'terminal': {
      const { node, router, port } = scene.layout.terminals[target.terminal];
      const input = port === undefined ? [] : filled(router, port);
      return [`Node ${nodes[node].name}`, `Id ${node}, at router ${routers[router].name}`, ...input];
    }
    case 'flit':
      return [`Packet ${target.packet}`, 'Click to follow it'];
  }
}
