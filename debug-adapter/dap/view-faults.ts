// What is broken, for the network view.
import { faultsOf, outageOf, routerOutage } from '../../simulator/fault/condition.ts';
import type { Simulation } from '../../simulator/kernel/simulation.ts';
import type { Damage, RouterDamage } from './messages.ts';

export function damageOf(simulation: Simulation): Damage | undefined {
  const { faults, model, wiring } = simulation;
  if (!faults) return undefined;
  const { routers, nodes } = model.topology;
  const unused = new Set([...(model.routing.absent ?? [])].map((node) => nodes[node].injects[0].router));
  const ofRouter = (router: number): RouterDamage | [] => {
    const outage = routerOutage(simulation, router);
    if (outage) return { router, state: 'down', text: outage };
    if (unused.has(router)) return { router, state: 'unused', text: 'taken out of use by the routing' };
    // Links have marks of their own.
    const text = faultsOf(simulation, router, (channel) => wiring.link[channel] < 0).join(', ');
    return text ? { router, state: 'impaired', text } : [];
  };
  return {
    links: Array.from(wiring.linkChannel).flatMap((channel, link) => {
      const text = outageOf(simulation, [channel]);
      return text ? { link, text } : [];
    }),
    routers: routers.flatMap((_, router) => ofRouter(router)),
  };
}
