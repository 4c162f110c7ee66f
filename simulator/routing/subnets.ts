import type { RouteQuery, Routing } from './routing.ts';

/** The relation of one subnet of `routers` routers, applied to each of `subnets`. */
export function acrossSubnets(one: Routing, routers: number, subnets: number): Routing {
  if (subnets === 1) return one;
  const inSubnet: RouteQuery = { router: 0, inPort: 0, dst: 0, state: 0 };
  const local = ({ router, inPort, dst, state }: Readonly<RouteQuery>): RouteQuery => {
    inSubnet.router = router % routers;
    inSubnet.inPort = inPort;
    inSubnet.dst = dst;
    inSubnet.state = state;
    return inSubnet;
  };
  const { starts, inputClasses } = one;
  return {
    adaptive: one.adaptive,
    classes: one.classes,
    readsInPort: one.readsInPort,
    absent: one.absent,
    legs: one.legs,
    describe: one.describe,
    selector: one.selector,
    table: one.table,
    inputClasses: inputClasses && {
      entry: (src, dst) => inputClasses.entry(src, dst),
      count: (router, port) => inputClasses.count(router % routers, port),
    },
    route: (query, options) => one.route(local(query), options),
    starts: starts && {
      count: (src, dst) => starts.count(src, dst),
      state: (src, dst, index) => starts.state(src, dst, index),
      revise:
        starts.revise && ((query, src, load) => starts.revise?.(local(query), src, load) ?? query.state),
    },
  };
}
