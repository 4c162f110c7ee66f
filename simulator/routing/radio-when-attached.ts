import { choice, defaultsOf, setting } from '../parts/settings.ts';
import type { WirelessMesh } from '../topology/wireless-mesh.ts';
import { xy } from './dimension-order.ts';
import { domains } from './domains.ts';
import { defineRouting, type RoutingDefinition } from './routing.ts';
import { selectionSettings } from './selection.ts';
import { negativeFirst, northLast, oddEven, westFirst } from './turn-model.ts';

const wiredRoutings: readonly RoutingDefinition[] = [xy, westFirst, northLast, negativeFirst, oddEven];

export const radioWhenAttached = defineRouting({
  variant: 'radio_when_attached',
  doc: 'A packet whose destination is attached to a hub takes the radio at the first router on its way that is attached to another.',
  settings: {
    wired: setting(
      choice(Object.fromEntries(wiredRoutings.map(({ variant, doc }) => [variant, doc]))),
      'xy',
      'The routing on the wires.',
    ),
    ...selectionSettings,
  },
  domain: domains.wirelessMeshes,
  build(block, topology, latencies, broken) {
    const { grid, radio, radioPort, attached, hubOf } = topology.geometry as WirelessMesh;
    const part = wiredRoutings.find(({ variant }) => variant === block.settings.wired) ?? xy;
    const settings = { ...defaultsOf(part.settings), ...block.settings };
    const wired = (part as RoutingDefinition).build(
      { ...block, settings },
      { ...topology, geometry: grid },
      latencies,
      broken,
    );
    const portOf = new Map(attached.map((router, port) => [router, port]));
    return {
      ...wired,
      route(query, options) {
        const { router, dst } = query;
        if (router === radio) options.add(portOf.get(dst) ?? -1, 0, 0);
        else if (hubOf[router] >= 0 && hubOf[dst] >= 0 && hubOf[router] !== hubOf[dst])
          options.add(radioPort, 0, 0);
        else wired.route(query, options);
      },
    };
  },
});
