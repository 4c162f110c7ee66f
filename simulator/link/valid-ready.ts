import { defineLink, linkSettings } from './link.ts';

export const validReady = defineLink({
  variant: 'valid_ready',
  doc: 'The receiver is ready if, at the start of the cycle, it had room beyond the flits already on the link.',
  settings: linkSettings,
  permission: 'ready',
  flowControl: (_, { depth }) => ({ window: depth, feedback: 1 }),
});
