// What router kinds share whose flits pass through in one register, and wait only on the way to or from a node.
import { limits } from '../limits.ts';
import type { RouterProfile } from './router.ts';

/** Of lanes, slots and the like. Each has several fields, where a buffer's slot is one number. */
export const MOST_RECORDS = limits.bufferSlots / 16;

export const bufferless: Omit<RouterProfile, 'link'> = {
  vcs: 1,
  depth: 1,
  vcReuse: 'tail_sent',
  // The buffers on the way to a node, or to another ring, add to this.
  timing: { head: 0, body: 0, exact: false },
  // A node injects into a buffer that just covers its round trip, and the router alone decides when to eject.
  nodes: { links: { injection: 'valid_ready', ejection: 'none' }, depth: 3 },
};
