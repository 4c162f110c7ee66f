import { defineLink, linkSettings } from './link.ts';

/** More flits than can ever be under way on one lane. */
const UNLIMITED = 2 ** 30;

export const unchecked = defineLink({
  variant: 'none',
  doc: 'No flow control: the sender never waits, and the receiver drops what it has no room for.',
  settings: linkSettings,
  permission: 'nothing',
  unchecked: true,
  flowControl: () => ({ window: UNLIMITED, feedback: 1 }),
  misfit: (_, __, receiver) =>
    receiver.drops ? undefined : 'the receiving router cannot drop packets. Use a link with flow control.',
});
