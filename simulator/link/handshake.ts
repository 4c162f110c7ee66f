import { defineLink, linkSettings } from './link.ts';

export const handshake = defineLink({
  variant: 'handshake',
  doc: 'Each flit waits for the acknowledgement of the one before, so the link carries one per round trip.',
  settings: linkSettings,
  permission: 'room',
  flowControl: (_, { latency, depth }) => ({ window: depth, feedback: 1, interval: 2 * latency }),
});
