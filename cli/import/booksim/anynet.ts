// BookSim's network files: on each line a router or node, and then what is attached to it.
import { quote } from '../../../server/language/diagnostics.ts';
import type { Source, Span } from '../../../server/language/syntax/source.ts';
import { limits } from '../../../simulator/limits.ts';
import type { Import } from '../importer.ts';

export interface Graph {
  readonly routers: number;
  /** The router of each node. */
  readonly nodes: readonly number[];
  /** Every link has its reverse. */
  readonly links: readonly { readonly from: number; readonly to: number; readonly latency: number }[];
}

interface Word extends Span {
  readonly text: string;
}

interface Item extends Span {
  readonly kind: 'router' | 'node';
  readonly id: number;
  readonly latency: number | undefined;
}

const WHOLE = /^\d{1,9}$/;

export function isNetworkFile({ text }: Source): boolean {
  return /^[\ufeff \t]*(router|node)[ \t]+\d/im.test(text) && !/^[ \t]*\w+[ \t]*=/m.test(text);
}

class GraphReader {
  /** By router: the latency to each neighbour. */
  private readonly routers = new Map<number, Map<number, number>>();
  private readonly nodes = new Map<number, number>();
  private sound = true;

  constructor(
    private readonly source: Source,
    private readonly job: Import,
  ) {}

  read(): Graph | undefined {
    const { source, routers, nodes } = this;
    for (const line of source.text.matchAll(/[^\r\n]+/g)) {
      const words = Array.from(line[0].replace(/(\/\/|#).*/s, '').matchAll(/[^\s\ufeff]+/g), (word) => ({
        ...source.span(line.index + word.index, line.index + word.index + word[0].length),
        text: word[0].toLowerCase(),
      }));
      const [subject, ...attached] = this.itemsOf(words);
      if (!subject) continue;
      if (subject.latency !== undefined)
        this.fail(subject, 'syntax', 'A latency follows the far end of a link.');
      if (subject.kind === 'router') this.neighboursOf(subject.id);
      for (const item of attached) this.attach(subject, item);
    }
    if (this.sound) this.checkNumbers('router', routers);
    if (this.sound) this.checkNumbers('node', nodes);
    if (!this.sound) return undefined;
    const links = [...routers].flatMap(([from, all]) =>
      Array.from(all, ([to, latency]) => ({ from, to, latency })),
    );
    return {
      routers: routers.size,
      nodes: [...nodes].sort(([a], [b]) => a - b).map(([, router]) => router),
      links: links.sort((a, b) => a.from - b.from || a.to - b.to),
    };
  }

  private itemsOf(words: readonly Word[]): Item[] {
    const items: Item[] = [];
    for (let at = 0; at < words.length;) {
      const word = words[at++];
      const kind = word.text;
      if (kind !== 'router' && kind !== 'node') {
        this.fail(word, 'syntax', `Expected \`router\` or \`node\`, but found ${quote(kind)}.`);
        return [];
      }
      const number = (): number | undefined =>
        WHOLE.test(words.at(at)?.text ?? '') ? Number(words[at++].text) : undefined;
      const id = number();
      if (id === undefined) {
        this.fail(words.at(at) ?? word, 'syntax', `Expected the number of the ${kind}.`);
        return [];
      }
      const latency = number();
      items.push({ ...this.source.span(word.start, words[at - 1].end), kind, id, latency });
    }
    return items;
  }

  private attach(subject: Item, item: Item): void {
    if (subject.kind === 'router' && item.kind === 'router') return this.link(subject.id, item);
    if (subject.kind === item.kind)
      return this.fail(item, 'bad-topology', 'A node is attached to a router, never to a node.');
    const [node, router] = item.kind === 'node' ? [item.id, subject.id] : [subject.id, item.id];
    if (item.latency !== undefined) {
      const message =
        "A node's link takes one cycle. BookSim reads a latency here as a link to another router. Remove it.";
      return this.fail(item, 'unsupported', message);
    }
    const before = this.nodes.get(node) ?? router;
    if (before !== router)
      return this.fail(item, 'bad-topology', `Node ${node} is on router ${before} already.`);
    this.nodes.set(node, router);
    this.neighboursOf(router);
  }

  private link(from: number, item: Item): void {
    const { id: to, latency = 1 } = item;
    if (from === to)
      return this.fail(item, 'bad-topology', `This links router ${from} to itself. Remove it.`);
    if (latency < 1 || latency > limits.delay) {
      return this.fail(item, 'out-of-range', `A link takes from 1 to ${limits.delay} cycles.`);
    }
    this.neighboursOf(from).set(to, latency);
    if (!this.neighboursOf(to).has(from)) this.neighboursOf(to).set(from, 1);
  }

  private neighboursOf(router: number): Map<number, number> {
    const neighbours = this.routers.get(router) ?? new Map<number, number>();
    this.routers.set(router, neighbours);
    return neighbours;
  }

  private checkNumbers(kind: string, present: ReadonlyMap<number, unknown>): void {
    let missing = 0;
    while (present.has(missing)) missing++;
    if (missing > 0 && missing === present.size) return;
    const message = `There is no ${kind} ${missing}. Number the ${kind}s from 0, without gaps.`;
    this.fail(this.source.span(0, 0), 'bad-topology', message);
  }

  private fail(at: Span, code: string, message: string): void {
    this.sound = false;
    this.job.report('error', at, code, message);
  }
}

/** Nothing where the file has an error. */
export function readGraph(source: Source, job: Import): Graph | undefined {
  return new GraphReader(source, job).read();
}
