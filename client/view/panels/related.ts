// The copies of the focused packet and the other packets of its exchange, as a list.
import type { Related } from '../../../debug-adapter/dap/messages.ts';
import { button, element, Region } from '../dom.ts';
import type { Scene } from '../scene.ts';

const MOST_ROWS = 64;

interface RelatedList {
  readonly focus: number;
  readonly title: string;
  readonly rows: Related['relatives'];
  readonly more: number;
}

export function relatedOf({ frame }: Scene): RelatedList | undefined {
  if (!frame?.focus?.related || frame.running) return undefined;
  const { packet, related } = frame.focus;
  return {
    focus: packet,
    title: related.packets.length > 1 ? `Packet ${packet} and its exchange` : `Copies of packet ${packet}`,
    rows: related.relatives.slice(0, MOST_ROWS),
    more: related.relatives.length - MOST_ROWS,
  };
}

export function relatedRegion(follow: (packet: number) => void): Region<RelatedList> {
  const root = element('section', { class: 'related', 'aria-label': 'Related packets' });
  return new Region(root, ({ focus, title, rows, more }) => [
    element('h2', {}, title),
    element(
      'ul',
      {},
      ...rows.map(({ packet, text }) =>
        packet === focus
          ? element('li', { 'aria-current': 'true' }, text)
          : element(
              'li',
              {},
              button({ title: 'Follow it' }, () => follow(packet), text),
            ),
      ),
    ),
    more > 0 && element('span', { class: 'faint' }, `and ${more} more`),
  ]);
}
