// The inside of a router: a card for each port, with its buffers slot by slot and its output's credits.
import type { FlitView, QueueView, RouterInside, Row } from '../../../debug-adapter/dap/messages.ts';
import { button, element, icon, Region } from '../dom.ts';
import type { Scene } from '../scene.ts';

interface Inside extends RouterInside {
  readonly name: string;
  readonly ports: readonly string[];
  readonly followed: number | undefined;
}

type FlitChip = (flit: FlitView) => HTMLElement;

/** A deeper buffer has its further free slots counted instead of drawn. */
const MOST_SLOTS = 64;

export function insideOf({ frame, opened, layout }: Scene): Inside | undefined {
  if (!frame?.inside || opened === undefined) return undefined;
  const { name, ports } = layout.drawing.routers[frame.inside.router];
  return { ...frame.inside, name, ports, followed: frame.focus?.packet };
}

export function insideRegion(follow: (packet: number) => void, close: () => void): Region<Inside> {
  const root = element('section', { class: 'inside', 'aria-label': 'Inside the router' });
  let shownRouter: number | undefined;
  const showFollowed = (): void =>
    root.querySelector('[aria-pressed=true]')?.closest('.card')?.scrollIntoView({ block: 'nearest' });
  return new Region(root, (inside) => {
    if (inside.router !== shownRouter) queueMicrotask(showFollowed);
    shownRouter = inside.router;
    const chip: FlitChip = ({ packet, label }) =>
      button(
        {
          class: 'slot',
          title: `Follow packet ${packet}`,
          'aria-pressed': String(packet === inside.followed),
        },
        () => follow(packet),
        label,
      );
    const closer = button(
      { class: 'icon', 'aria-label': 'Close the router', title: 'Close' },
      close,
      icon('close'),
    );
    const grants = inside.grants.map(({ what, flit, from, to }) =>
      element('li', {}, chip(flit), ` ${what}: ${from} → ${to}`),
    );
    return [
      element(
        'h2',
        {},
        `Router ${inside.name}`,
        element('span', { class: 'faint' }, inline(inside.rows)),
        closer,
      ),
      element(
        'div',
        { class: 'cards' },
        ...inside.ports.map((name, port) => portCard(inside, name, port, chip)),
        portCard(inside, 'other buffers', -1, chip),
        card(
          'granted this cycle',
          grants.length > 0 ? element('ul', { class: 'grants' }, ...grants) : faint('nothing'),
        ),
      ),
    ];
  });
}

function portCard(inside: Inside, name: string, port: number, chip: FlitChip): HTMLElement | undefined {
  const queues = inside.queues.filter((queue) => queue.port === port);
  const output = inside.outputs.find((it) => it.port === port);
  if (queues.length === 0 && !output) return undefined;
  const made = card(name, ...queues.map((queue) => queueRow(queue, name, chip)));
  const credits = output?.credits.map((count, vc) =>
    element(
      'b',
      { class: count === 0 ? 'spent' : '', title: `Credits of output ${name} vc${vc}` },
      ` ${count ?? '∞'}`,
    ),
  );
  if (credits)
    made.firstElementChild?.append(element('span', { class: 'credits' }, 'credits out', ...credits));
  return made;
}

function queueRow(queue: QueueView, port: string, chip: FlitChip): HTMLElement {
  const { name, flits, occupancy, capacity, wants, rows } = queue;
  const free = Math.max(0, Math.min(capacity ?? 0, MOST_SLOTS) - occupancy);
  const count = capacity === null ? `${occupancy}` : `${occupancy} of ${capacity}`;
  const allDrawn = flits.length + free === (capacity ?? occupancy);
  return element(
    'div',
    { class: 'queue', role: 'group', 'aria-label': `${name}, ${count}` },
    faint(name.startsWith(`${port} `) ? name.slice(port.length + 1) : name),
    element(
      'div',
      {},
      ...flits.map(chip),
      ...Array.from({ length: free }, () => element('i', { class: 'slot' })),
      !allDrawn && faint(count),
      rows.length > 0 && faint(inline(rows)),
      wants !== undefined && element('span', { class: 'wants' }, `waiting for ${wants}`),
    ),
  );
}

function card(title: string, ...content: HTMLElement[]): HTMLElement {
  return element('div', { class: 'card' }, element('h3', {}, title), ...content);
}

function faint(text: string): HTMLElement {
  return element('span', { class: 'faint' }, text);
}

function inline(rows: readonly Row[]): string {
  return rows.map(({ name, value }) => `${name} ${value}`).join(', ');
}
