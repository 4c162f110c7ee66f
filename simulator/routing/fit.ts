// The checks that every routing shares: that it suits the topology, and that there are VCs for its classes.
import type { Model } from '../model.ts';
import { type Block, type Problem, refuse } from '../parts/part.ts';
import { profileOf, profilesOf } from '../router/router.ts';
import type { Topology } from '../topology/topology.ts';
import { packetKindsOf } from '../traffic/packet-kinds.ts';
import { trafficName } from '../traffic/traffic.ts';
import type { RoutingDefinition, RoutingPart } from './routing.ts';

export function withFitChecks(definitions: readonly RoutingDefinition[]): RoutingPart[] {
  const fitting = (topology: Topology): string[] =>
    definitions
      .filter(({ domain }) => domain?.includes(topology) ?? true)
      .map(({ variant }) => `\`${variant}\``);
  return definitions.map((definition) => ({
    ...definition,
    keyword: 'routing',
    validate(block, topology) {
      const { domain, variant } = definition;
      if (!domain || domain.includes(topology)) return definition.validate?.(block, topology) ?? [];
      const message = `\`${variant}\` routing needs ${domain.description}. These fit this topology: ${fitting(topology).join(', ')}.`;
      return [refuse('incompatible', message)];
    },
    fits: (topology) => definition.domain?.includes(topology) ?? true,
    check: (block, model) => [...checkVcs(block, model), ...(definition.check?.(block, model) ?? [])],
  }));
}

function neverWaits(model: Model): boolean {
  return model.links.every(({ part }) => part.unchecked) && profilesOf(model).every(({ drops }) => drops);
}

function checkVcs({ part, settings }: Block, model: Model): Problem[] {
  const { minimum } = model.routing.classes;
  // Classes keep packets from waiting for each other, and on links without flow control none waits.
  if (minimum === 1 || neverWaits(model)) return [];
  const needs = `\`${part.variant}\` routing needs ${minimum} VCs here, one for each of its classes`;
  const blocks = [...new Set(model.routers)];
  const counts = blocks.map((block) => profileOf(block).vcs);
  const fewest = counts.reduce((a, b) => Math.min(a, b));
  if (fewest < minimum) {
    const router = model.topology.routers[model.routers.indexOf(blocks[counts.indexOf(fewest)])];
    const have = blocks.length === 1 ? 'the routers have' : `router ${router.name} has`;
    const instead = settings.datelines ? ', or set `datelines = false` and risk deadlock' : '';
    return [
      refuse(
        'too-few-vcs',
        `${needs}, but ${have} ${fewest}. Use routers with ${minimum} or more, or a routing with fewer classes${instead}.`,
      ),
    ];
  }
  for (const block of model.traffic) {
    for (const { firstVc, lastVc } of packetKindsOf(block)) {
      const usable = Math.max(0, Math.min(lastVc + 1, fewest) - firstVc);
      if (usable >= minimum) continue;
      const message = `${needs}, but packets of ${trafficName(block, model)} may use only ${usable}. Widen their range of VCs.`;
      return [refuse('too-few-vcs', message)];
    }
  }
  return [];
}
