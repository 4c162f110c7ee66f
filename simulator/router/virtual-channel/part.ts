import { field, oneOf } from '../../inspect/values.ts';
import { limits } from '../../limits.ts';
import type { Model } from '../../model.ts';
import { type Block, type Problem, refuse, withoutEffect } from '../../parts/part.ts';
import { isSeparable } from '../allocation/allocators.ts';
import { checkClock } from '../clock.ts';
import { allocatorLines, hasWireFaults } from '../control/faulty-allocator.ts';
import { defineRouter, type RouterFields, type RouterProfile } from '../router.ts';
import { VirtualChannelBank, vcStates } from './bank.ts';
import { FaultyBank } from './faulty-bank.ts';
import { queuesAtOutputs, type Settings, settings } from './settings.ts';

function check(block: Block<typeof settings>, model: Model): Problem[] {
  const { vcs, arbiter, vc_allocator, switch_allocator, input_speedup } = block.settings;
  const allocators = [vc_allocator, switch_allocator];
  const timed = TIMED.filter((key) => block.settings[key] > 1);
  const problems = checkClock(block, model, timed);
  if (!isSeparable(vc_allocator)) problems.push(...withoutEffect(block, ['vc_iterations'], MAXIMAL));
  if (!isSeparable(switch_allocator)) problems.push(...withoutEffect(block, ['switch_iterations'], MAXIMAL));
  if (arbiter === 'matrix' && !allocators.some((kind) => kind.startsWith('separable'))) {
    problems.push(...withoutEffect(block, ['arbiter'], 'only separable allocators have matrix arbiters'));
  }
  if (input_speedup > vcs) {
    const message = `An input with ${vcs} VCs cannot use ${input_speedup} crossbar ports. Lower it, or raise \`vcs\`.`;
    problems.push(refuse('incompatible', message, 'input_speedup'));
  }
  if (arbiter === 'matrix' && matrixCells(block, model) > limits.bufferSlots) {
    const message = 'Matrix arbiters for so many ports and VCs would not fit in memory. Use `round_robin`.';
    problems.push(refuse('too-large', message, 'arbiter'));
  }
  return problems;
}

/** Above 1, each of these goes by the number of the base cycle. */
const TIMED = ['route_delay', 'vc_delay', 'switch_delay', 'crossbar_delay', 'internal_speedup'] as const;
const MAXIMAL = 'a wavefront allocator finds a maximal matching in one round';

function matrixCells(block: Block<typeof settings>, { routers, topology }: Model): number {
  const members = topology.routers.filter((_, router) => routers[router].settings === block.settings);
  const ports = members.reduce((most, site) => Math.max(most, site.ports.length), 0);
  return 2 * members.length * (ports * block.settings.vcs) ** 2;
}

export const fields: RouterFields<VirtualChannelBank> = {
  inputVc: {
    state: field(
      oneOf(vcStates),
      'The stage that its front packet has reached.',
      ({ bank, router, port, vc }) => bank.vcState(bank.simulation.wiring.inputLane(router, port, vc)),
    ),
  },
};

export function profile(s: Settings): RouterProfile {
  const allocation = s.speculative ? Math.max(s.vc_delay, s.switch_delay) : s.vc_delay + s.switch_delay;
  return {
    vcs: s.vcs,
    depth: s.depth,
    vcReuse: s.vc_reuse,
    link: 'credit',
    timing: {
      head: s.route_delay + allocation + s.crossbar_delay,
      body: s.switch_delay + s.crossbar_delay,
      credit: s.credit_delay,
      clock: s.clock,
      queuesAtOutputs: queuesAtOutputs(s),
      exact: s.switch_delay === 1 && s.crossbar_delay === 1 && s.internal_speedup === 1,
    },
    nodes: { byAge: s.arbiter === 'age' },
  };
}

export const virtualChannel = defineRouter<typeof settings, VirtualChannelBank>({
  variant: 'virtual_channel',
  doc:
    'An input-queued wormhole router with virtual channels and credits: route, VC allocation, switch ' +
    'allocation, crossbar. A stage of several cycles is not pipelined: it works on one batch at a time.',
  settings,
  check,
  fields,
  profile: (block) => profile(block.settings),
  controlLines: allocatorLines,
  create(block, routers, simulation) {
    const Bank = hasWireFaults(simulation.model) ? FaultyBank : VirtualChannelBank;
    return new Bank(block.settings, routers, simulation);
  },
});
