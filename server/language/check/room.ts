// A design within the limits can still need more memory than a small heap has. Node would abort, and name no line.
// So each stage says here what it is about to need, through to the result. The figures are measured, with a margin,
// and `npm run bench -- limits` runs the largest designs that they let through.
import { keywords } from '../../../simulator/parts/keywords.ts';
import type { Extent } from '../../../simulator/topology/topology.ts';
import { fail } from '../diagnostics.ts';
import type { Source } from '../syntax/source.ts';

/** Node's young generation, and our own code and tables. */
const RESERVED = 72 << 20;
/** While its file is being parsed. */
const PARSED_TOKEN = 190;
/** In the tree and the model. */
const KEPT_TOKEN = 90;
export const BLOCK_BYTES = 6500;
export const SEND_BYTES = 1300;
/** More than others: each of these starts a block, or has its packets counted apart. */
const WORDS = new Map<string, number>([
  ...Object.keys(keywords).map((keyword) => [keyword, BLOCK_BYTES] as const),
  ...Object.entries({
    send: SEND_BYTES,
    link: 1300,
    probe: 1500,
    never: 1500,
    expect: 1500,
    as: 3000,
    class: 3000,
  }),
]);
const TOKEN = /\/\/.*|\/\*[^]*?(?:\*\/|$)|"[^"\r\n]*"?|\d+\.\d+|\d+|\w+|->|\S/g;

export const ID_BYTES = 24;
export const VALUE_BYTES = 40;
export const SOURCE_BYTES = 40;

export function networkBytes(
  { routers, nodes, links }: Omit<Extent, 'ports' | 'setting'>,
  subnets = 1,
): number {
  return subnets * (600 * routers + 100 * nodes + 480 * links) + 250 * nodes;
}

export class Room {
  private left: number;

  constructor(private readonly heapBytes = Infinity) {
    this.left = heapBytes - RESERVED;
  }

  /** Whether so much was left. */
  take(bytes: number): boolean {
    if (bytes > this.left) return false;
    this.left -= bytes;
    return true;
  }

  /** The message for something that `take` had no room for. */
  shortage(what: string, remedy: string): string {
    const megabytes = Math.round(this.heapBytes / 2 ** 20);
    return `${what} would need more than the ${megabytes} MB of memory that Node allows. ${remedy}, or raise \`--max-old-space-size\` in \`NODE_OPTIONS\`.`;
  }

  /** Gives `source` back, or refuses it at the token where the memory would run out. */
  admit(source: Source): Source {
    if (this.left === Infinity) return source;
    let parsing = this.left;
    for (const { 0: token, index } of source.text.matchAll(TOKEN)) {
      if ((parsing -= PARSED_TOKEN) >= 0 && this.take(KEPT_TOKEN + (WORDS.get(token) ?? 0))) continue;
      const message = this.shortage('The text up to here', 'Put long lists of packets in a trace file');
      fail(source.span(index, index + token.length), 'too-large', message);
    }
    return source;
  }
}
