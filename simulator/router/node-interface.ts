import type { NodeInterface } from './router.ts';

/**
 * For kinds with buffers of their own on the way to their nodes, and links that would not suit a node. A node
 * injects into a buffer that just covers its round trip, and the router alone decides when to eject.
 */
export const nodeInterface: NodeInterface = {
  links: { injection: 'valid_ready', ejection: 'none' },
  depth: 3,
};
