import { CoreEvents } from '../../kernel/events.ts';
import { limits } from '../../limits.ts';
import { boolean, choice, integer, real, setting, type ValuesOf } from '../../parts/settings.ts';
import { allocatorKind } from '../allocation/allocators.ts';
import { clock } from '../clock.ts';
import { arbiter, delay, depth } from '../settings.ts';

const iterations = integer('count', 1, 64);
const speedup = integer('count', 1, 64);

export const settings = {
  vcs: setting(integer('count', 1, limits.vcs), 4, 'Virtual channels at each input.', CoreEvents.vcAllocate),
  depth,
  vc_allocator: setting(
    allocatorKind,
    'separable_input_first',
    'Matches waiting heads to free output VCs.',
    CoreEvents.vcAllocate,
  ),
  switch_allocator: setting(
    allocatorKind,
    'separable_input_first',
    'Matches inputs to outputs, anew for each flit.',
    CoreEvents.switchGrant,
  ),
  vc_iterations: setting(iterations, 1, 'Rounds of a separable or iSLIP VC allocator.'),
  switch_iterations: setting(iterations, 1, 'Rounds of a separable or iSLIP switch allocator.'),
  arbiter,
  route_delay: {
    ...delay(0, 1, 'Cycles of route computation; 0 is look-ahead routing.'),
    breakOn: CoreEvents.flitRoute,
  },
  vc_delay: delay(1, 1, 'Cycles of VC allocation.'),
  switch_delay: delay(1, 1, 'Cycles of switch allocation.'),
  crossbar_delay: delay(1, 1, 'Cycles in the crossbar.'),
  credit_delay: {
    ...delay(0, 0, 'Cycles before a returning credit can be spent.'),
    breakOn: CoreEvents.creditReturn,
  },
  speculative: setting(boolean, false, 'Whether a head asks for the switch while it asks for a VC.'),
  vc_reuse: setting(
    choice({
      tail_sent: 'As soon as the last tail has won the switch.',
      has_credit: 'Once the tail is sent and the VC has a credit.',
      empty: "Once the tail's credit is back, so that a buffer holds one packet at a time.",
    }),
    'tail_sent',
    'When an output VC can be given to the next packet.',
  ),
  hold_switch: setting(boolean, false, 'Whether a packet keeps the switch while its flits and credits last.'),
  input_speedup: setting(speedup, 1, 'Crossbar ports for each input; its VCs take them in turn.'),
  output_speedup: setting(speedup, 1, 'Crossbar ports for each output; inputs take them in turn.'),
  internal_speedup: setting(real('count', 1, 16), 1, 'Steps of the pipeline in each cycle of the links.'),
  clock,
};

export type Settings = ValuesOf<typeof settings>;

/** Whether flits can reach an output faster than one a cycle. */
export function queuesAtOutputs(s: Settings): boolean {
  // During a slow allocation, another flit can take a hold on the output, or a head can change its output.
  const overlaps = s.switch_delay > 1 && (s.hold_switch || s.speculative);
  return overlaps || s.crossbar_delay * s.output_speedup * s.internal_speedup > 1;
}
