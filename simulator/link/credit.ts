import { limits } from '../limits.ts';
import { integer, optional } from '../parts/settings.ts';
import { defineLink, linkSettings } from './link.ts';

export const credit = defineLink({
  variant: 'credit',
  doc: 'The sender counts the free slots of each downstream VC, and a credit comes back for each slot freed.',
  settings: {
    ...linkSettings,
    credit_latency: optional(
      integer('cycles', 0, limits.delay),
      'the latency',
      'Cycles that a credit spends on its wire.',
    ),
  },
  permission: 'a credit',
  crossesClocks: true,
  flowControl: ({ settings }, { latency, sender, depth }) => ({
    window: depth,
    feedback: 1 + (settings.credit_latency ?? latency) + (sender?.timing.credit ?? 0),
  }),
});
