/** Past these a text is refused, so that none can exhaust the stack or the memory. */
export const textLimits = {
  /** Of a file and all that it includes. */
  characters: 8 << 20,
  /** Brackets and operators inside one another. */
  nesting: 200,
  includeDepth: 32,
  /** Values in one list, those of the lists and params in it included. */
  listItems: 1 << 20,
  /** Sides of a size. */
  dimensions: 64,
  /** Routers, nodes, links and values named by all selections and lists together. */
  selected: 1 << 24,
  /** Reported for one compilation. */
  diagnostics: 1000,
} as const;
