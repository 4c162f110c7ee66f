import { oneOf, Types } from '../../inspect/values.ts';
import { defineEvent } from '../../kernel/events.ts';

export const alarms = ['several_grants', 'no_grant', 'checker_fault'] as const;

export const CheckerEvents = {
  alarm: defineEvent('checker.alarm', 'nothing', "an output's checker blocks a cycle", {
    cause: { type: oneOf(alarms), doc: 'What its root showed.' },
    stalled: { type: Types.cycles, doc: 'For how long it has held up flits since the last one left.' },
  }),
  retry: defineEvent('checker.retry', 'flit', 'a flit leaves by an output that had held it up'),
  outOfTurn: defineEvent('arbiter.misorder', 'flit', 'a head wins out of turn, which no checker can see'),
  lock: defineEvent('arbiter.lock', 'flit', 'a head locks an output, which is its `port`'),
  unlock: defineEvent('arbiter.unlock', 'flit', 'a tail unlocks an output, which is its `port`'),
};
