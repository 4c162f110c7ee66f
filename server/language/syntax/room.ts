// A text within the limits can still need more memory than a small heap has. Node would abort, and name no line.
import { keywords } from '../../../simulator/parts/keywords.ts';
import { fail } from '../diagnostics.ts';
import type { Source } from './source.ts';

/** What each comes to in the tree, the model and the simulation, with a margin. Measured on files of `send` lines. */
const TOKEN_BYTES = 250;
const BLOCK_BYTES = 4000;

/** Adds up what the texts of one compilation will need, roughly and without keeping any token. */
export class Room {
  private needed = 0;

  constructor(private readonly heapBytes = Infinity) {}

  /** Gives `source` back, or refuses it at the token where the memory would run out. */
  admit(source: Source): Source {
    if (this.heapBytes === Infinity) return source;
    for (const token of source.text.matchAll(/\/\/.*|\/\*[^]*?(?:\*\/|$)|"[^"\r\n]*"?|\d+\.\d+|\w+|->|\S/g)) {
      this.needed += TOKEN_BYTES + (Object.hasOwn(keywords, token[0]) ? BLOCK_BYTES : 0);
      if (this.needed <= this.heapBytes) continue;
      const megabytes = Math.round(this.heapBytes / 2 ** 20);
      const message = `The text up to here fills the ${megabytes} MB of memory that Node allows. Put long lists of packets in a trace file, or raise Node's \`--max-old-space-size\`.`;
      fail(source.span(token.index, token.index + token[0].length), 'too-large', message);
    }
    return source;
  }
}
