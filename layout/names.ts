import type { Drawing } from '../simulator/drawing.ts';

/** Whether the user chose a name, rather than it being a number or coordinates. */
export function isWord(name: string): boolean {
  return /\p{L}/u.test(name);
}

/** "(1,0) in subnet 1" is "1,0" under its subnet's caption. */
export function shortName(name: string): string {
  return name.replace(/ in subnet \d+$/, '').replace(/^\((.*)\)$/, '$1');
}

/** A node's name where that says more than its id and its router's name do; otherwise empty. */
export function ownName({ nodes, routers }: Drawing, node: number): string {
  const { name, injects } = nodes[node];
  return isWord(name) && name !== shortName(routers[injects[0].router].name) ? name : '';
}
