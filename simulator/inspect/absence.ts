// Ports and VCs that the network does not have. They read as null, so a condition on one could never hold.
import type { Model } from '../model.ts';
import { profileOf, profilesOf } from '../router/router.ts';
import type { Absence } from './values.ts';

type Side = 'in' | 'out';

export function absentPort({ topology }: Model, side: Side): Absence {
  const { routers, links, nodes } = topology;
  return (name, only) => {
    const matches = (router: number, port: number): boolean =>
      (only ?? router) === router && routers[router].ports[port] === name;
    const connected =
      links.some((it) => (side === 'in' ? matches(it.to, it.toPort) : matches(it.from, it.fromPort))) ||
      nodes.some((it) => (side === 'in' ? it.injects : it.ejects).some((at) => matches(at.router, at.port)));
    if (connected) return undefined;
    const subject = only === undefined ? 'No router has a' : `Router ${routers[only].name} has no`;
    return `${subject} link at its \`${name}\` ${side}put`;
  };
}

export function absentVc(model: Model, side: Side): Absence {
  const { routers, links, topology } = model;
  return (vc, router) => {
    const profiles = profilesOf(model);
    // Such a sender decides how many lanes its neighbours have.
    if (profiles.some(({ trunks }) => typeof trunks === 'function')) return undefined;
    if (links.some(({ settings }) => settings.channels !== undefined)) return undefined;
    // An output has the VCs of the router that it leads to.
    const only = side === 'in' ? router : undefined;
    const vcs =
      only === undefined
        ? profiles.reduce((most, it) => Math.max(most, it.vcs), 1)
        : profileOf(routers[only]).vcs;
    if (Number.isInteger(vc) && Number(vc) >= 0 && Number(vc) < vcs) return undefined;
    const subject = only === undefined ? 'No router has a' : `Router ${topology.routers[only].name} has no`;
    return `${subject} VC ${vc}. They are numbered from 0 to ${vcs - 1}`;
  };
}
