// A text within the limits can still need more memory than a small heap has. Node would abort, and name no line.
import { fail } from '../diagnostics.ts';
import type { Source } from './source.ts';

/** What a token comes to in the tree, the model and the simulation, measured on a file of `send` lines. */
const BYTES_PER_TOKEN = 300;

/** Counts the tokens of the texts of one compilation, roughly and without making them. */
export class Room {
  private left: number;

  constructor(private readonly heapBytes = Infinity) {
    this.left = heapBytes / BYTES_PER_TOKEN;
  }

  /** Gives `source` back, or refuses it at the token where the memory would run out. */
  admit(source: Source): Source {
    const token = /\/\/.*|\/\*[^]*?(?:\*\/|$)|"[^"\r\n]*"?|\d+\.\d+|\w+|->|\S/g;
    while (this.left < Infinity && token.test(source.text)) {
      if (--this.left >= 0) continue;
      const megabytes = Math.round(this.heapBytes / 2 ** 20);
      const message = `The text up to here fills the ${megabytes} MB of memory that Node allows. Put long lists of packets in a trace file, or raise Node's \`--max-old-space-size\`.`;
      fail(source.span(token.lastIndex - 1, token.lastIndex), 'too-large', message);
    }
    return source;
  }
}
