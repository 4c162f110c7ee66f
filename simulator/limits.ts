/** Past these a model is refused before anything large is allocated. */
export const limits = {
  routers: 1 << 18,
  nodes: 1 << 18,
  links: 1 << 21,
  portsPerRouter: 1024,
  vcs: 256,
  /** VCs of all ports together. */
  lanes: 1 << 24,
  /** Input buffer slots in the whole network. */
  bufferSlots: 1 << 26,
  /** Nodes times the traffic blocks that they send for. */
  sources: 1 << 22,
  packetFlits: 1 << 16,
  /** Of a link or a router stage, in cycles. */
  delay: 4096,
  /** Packets waiting at sources that react to deliveries or read a trace, per traffic block. */
  queuedPackets: 1 << 22,
} as const;
