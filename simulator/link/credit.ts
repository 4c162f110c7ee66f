import { defineLink, linkSettings } from './link.ts';

export const credit = defineLink({
  variant: 'credit',
  doc: 'The sender counts the free slots of each downstream VC. A credit travels back as slowly as a flit.',
  settings: linkSettings,
  permission: 'a credit',
  timing: (_, latency, creditDelay) => ({ feedback: 1 + latency + creditDelay, interval: 1 }),
});
