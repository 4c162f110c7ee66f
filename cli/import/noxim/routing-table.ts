// A line is `node from->node destination node->next,...`. Noxim wants the last at column 22; here it may be anywhere.
import type { Source } from '../../../server/language/syntax/source.ts';
import { append } from '../../../simulator/lists.ts';
import type { Lattice } from '../../../simulator/topology/lattice.ts';
import type { Import } from '../importer.ts';
import { listOf } from '../noc-text.ts';
import { nodeOf, type Row, rowsOf } from './rows.ts';

const ENTRY = /^\D?(\d+)\s+(\d+)->(\d+)\s+(\d+)\s+((?:\d+->\d+(?:[,\s]+|$))+)$/;

/** For one router and destination: the ports allowed, as they are written, by the input. */
type ByInput = Map<string, string>;

/** The port of `router` that faces `other`. */
function portOf(mesh: Lattice, router: number, other: number): string | undefined {
  const [dx, dy] = [0, 1].map((axis) => mesh.coordinate(other, axis) - mesh.coordinate(router, axis));
  if (Math.abs(dx) + Math.abs(dy) > 1) return undefined;
  return dx > 0 ? 'east' : dx < 0 ? 'west' : dy > 0 ? 'south' : dy < 0 ? 'north' : 'local';
}

function entryOf(
  row: Row,
  mesh: Lattice,
  job: Import,
): { router: number; input: string; dst: number; next: string[] } | undefined {
  const fail = (message: string): undefined => void job.report('error', row, 'bad-route', message);
  const match = ENTRY.exec(row.text);
  if (!match)
    return fail(
      'Write a router, the link into it, a destination and the links out, as in `5 4->5 15 5->6,5->9,`.',
    );
  const ids = [...match.slice(1, 5), ...(match[5].match(/\d+/g) ?? [])].map((it) =>
    nodeOf(it, row, mesh, job),
  );
  if (!ids.every((id) => id !== undefined)) return undefined;
  const [router, from, into, dst, ...outputs] = ids;
  if (into !== router || outputs.some((id, index) => index % 2 === 0 && id !== router))
    return fail(`The first link of this line must enter router ${router}, and the others must leave it.`);
  const others = [from, ...outputs.filter((_, index) => index % 2 === 1)];
  const ports = others.map((other) => portOf(mesh, router, other));
  if (!ports.every((port) => port !== undefined))
    return fail(
      `Routers ${router} and ${others[ports.indexOf(undefined)]} are not neighbours in the ${mesh.sides.join('x')} mesh.`,
    );
  const [input, ...next] = ports;
  if (dst === router) return undefined;
  if (next.includes('local'))
    return fail(`This takes packets for node ${dst} out of the network at node ${router}.`);
  return { router, input, dst, next: [...new Set(next)] };
}

/** `3`, or `[0..2, 7]`, of ascending ids. */
function selectionOf(ids: readonly number[]): string {
  const runs: [number, number][] = [];
  for (const id of ids) {
    const last = runs.at(-1);
    if (last?.[1] === id - 1) last[1] = id;
    else runs.push([id, id]);
  }
  const items = runs.map(([first, last]) => (first === last ? `${first}` : `${first}..${last}`));
  return items.length === 1 ? items[0] : `[${items.join(', ')}]`;
}

/** One entry serves all inputs that agree, and all destinations that are treated alike. */
function entriesAt(router: number, byDestination: ReadonlyMap<number, ByInput>): string[] {
  const groups = new Map<string, number[]>();
  for (const [dst, byInput] of [...byDestination].sort(([a], [b]) => a - b)) {
    const agreed = new Set(byInput.values()).size === 1;
    const forms = [...byInput].map(([input, next]) => `(${router}, ${agreed ? '' : `${input}, `}#, ${next})`);
    for (const form of new Set(forms)) append(groups, form, dst);
  }
  return [...groups].map(([form, destinations]) => form.replace('#', selectionOf(destinations)));
}

export function routesOf(
  source: Source,
  mesh: Lattice,
  job: Import,
): { text: string; offersChoice: boolean } {
  const table = new Map<number, Map<number, ByInput>>();
  let end: number | undefined;
  let offersChoice = false;
  for (const row of rowsOf(source)) {
    end ??= source.text.indexOf('\n\n', row.start);
    if (end >= 0 && row.start > end) {
      const message = 'An empty line ends the table, as in Noxim, so the lines from here on are left out.';
      job.report('warning', row, 'no-effect', message);
      break;
    }
    const entry = entryOf(row, mesh, job);
    if (!entry) continue;
    const { router, input, dst, next } = entry;
    const byDestination = table.get(router) ?? new Map<number, ByInput>();
    const byInput = byDestination.get(dst) ?? new Map<string, string>();
    const ports = next.length === 1 ? next[0] : `[${next.sort().join(', ')}]`;
    if ((byInput.get(input) ?? ports) !== ports)
      job.report(
        'error',
        row,
        'bad-route',
        'An earlier line has this router, input and destination, with other links out. List them all in one line.',
      );
    table.set(router, byDestination.set(dst, byInput.set(input, ports)));
    offersChoice ||= next.length > 1;
  }
  if (end === undefined)
    job.report('error', source.span(0, 0), 'bad-file', 'The routing table has no entry.');
  const entries = [...table].sort(([a], [b]) => a - b).flatMap(([router, it]) => entriesAt(router, it));
  return { text: listOf(entries), offersChoice };
}
