// BookSim's network files: on each line a router or node, and then what is attached to it.
import { fail, quote } from '../../../server/language/diagnostics.ts';
import type { Word } from '../../../server/language/syntax/ast.ts';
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

interface Item extends Span {
  readonly kind: 'router' | 'node';
  readonly id: number;
  readonly latency: number | undefined;
}

/** The least that a router, a node or a link comes to, in the imported text and its run. */
const ITEM_BYTES = 900;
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
      let subject: Item | undefined;
      for (const item of this.itemsOf(line[0].replace(/(\/\/|#).*/s, ''), line.index)) {
        if (subject) this.attach(subject, item);
        else if (item.latency !== undefined)
          this.fail(item, 'syntax', 'A latency follows the far end of a link.');
        if (!subject && item.kind === 'router') this.neighboursOf(item.id, item);
        subject ??= item;
      }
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

  /** One by one, since a line may be megabytes long. */
  private *itemsOf(line: string, offset: number): Generator<Item, void> {
    const { source } = this;
    const pattern = /[^\s\ufeff]+/g;
    let ended = false;
    const next = (): Word | undefined => {
      const match = ended ? null : pattern.exec(line);
      ended = !match;
      if (!match) return undefined;
      const start = offset + match.index;
      return { source, start, end: start + match[0].length, text: match[0].toLowerCase() };
    };
    for (let word = next(); word;) {
      const { text: kind, start } = word;
      if (kind !== 'router' && kind !== 'node')
        return this.fail(word, 'syntax', `Expected \`router\` or \`node\`, but found ${quote(kind)}.`);
      const id = next();
      if (!id || !WHOLE.test(id.text))
        return this.fail(id ?? word, 'syntax', `Expected the number of the ${kind}.`);
      const most = limits[`${kind}s`];
      if (Number(id.text) >= most)
        fail(id, 'too-large', `A network has at most ${most} ${kind}s, numbered from 0.`);
      word = next();
      const latency = word && WHOLE.test(word.text) ? word : undefined;
      if (latency) word = next();
      yield {
        source,
        start,
        end: (latency ?? id).end,
        kind,
        id: Number(id.text),
        latency: latency && Number(latency.text),
      };
    }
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
    this.job.spend(item, ITEM_BYTES);
    this.nodes.set(node, router);
    this.neighboursOf(router, item);
  }

  private link(from: number, item: Item): void {
    const { id: to, latency = 1 } = item;
    if (from === to)
      return this.fail(item, 'bad-topology', `This links router ${from} to itself. Remove it.`);
    if (latency < 1 || latency > limits.delay) {
      return this.fail(item, 'out-of-range', `A link takes from 1 to ${limits.delay} cycles.`);
    }
    this.job.spend(item, ITEM_BYTES);
    this.neighboursOf(from, item).set(to, latency);
    const back = this.neighboursOf(to, item);
    if (!back.has(from)) back.set(from, 1);
  }

  private neighboursOf(router: number, at: Span): Map<number, number> {
    if (!this.routers.has(router)) this.job.spend(at, ITEM_BYTES);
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
