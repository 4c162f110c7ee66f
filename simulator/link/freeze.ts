import { defineLink, linkSettings } from './link.ts';

export const freeze = defineLink({
  variant: 'freeze',
  doc: "A lane's one register takes a flit in the cycle that the last leaves it, so a stall freezes a whole path at once.",
  settings: linkSettings,
  permission: 'room',
  flowControl: (_, { depth }) => ({ window: depth, feedback: 0 }),
  misfit: (_, { sender }, receiver) =>
    sender?.link === 'freeze' && receiver.link === 'freeze'
      ? undefined
      : 'a router cannot pass a stall on within the cycle. Use `link valid_ready` there.',
});
