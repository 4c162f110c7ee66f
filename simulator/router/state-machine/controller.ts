// The states of the controller that a router's inputs share, and what it announces.
import { oneOf, Types } from '../../inspect/values.ts';
import { defineEvent } from '../../kernel/events.ts';

export const stateNames = ['poll', 'read', 'settle', 'check', 'route', 'send'] as const;

export const enum Step {
  Poll,
  Read,
  Settle,
  Check,
  Route,
  Send,
}

/** Cycles in each state. A ROM's word can be used only a cycle later, and routing looks up a second ROM. */
export const durations = {
  logic: [1, 1, 1, 1, 1, 1],
  rom: [2, 2, 2, 2, 3, 2],
} as const;

const output = { type: Types.port, doc: 'The output port.' };

export const ControllerEvents = {
  enter: defineEvent(
    'controller.enter',
    'nothing',
    'a controller with work moves to a state, for the input `port`',
    {
      state: { type: oneOf(stateNames), doc: 'The state that it is in from the next cycle.' },
    },
  ),
  refuse: defineEvent(
    'controller.refuse',
    'flit',
    'a flit stays because its output is locked or its neighbour is full',
    {
      output,
    },
  ),
  unlock: defineEvent('output.unlock', 'flit', 'a tail releases its output', { output }),
} as const;
