// Slotted rings and task graphs, written out and generated.
import fc from 'fast-check';
import { diagnosticsOf } from './model.ts';
import { block, int, pick, rarely, traffic } from './networks.ts';

export function ringsOf(rings, { oneWay = true, router = '' } = {}) {
  return `topology bridged_rings { rings = [${rings}]; one_way = ${oneWay} }
    router slotted { ${router} }\nrouter at S { device = supervisor }\nlink { latency = 2 }\nrouting shortest\n`;
}

export function errorsOf(text) {
  return diagnosticsOf(text)
    .filter(({ severity }) => severity === 'error')
    .map(({ message }) => message)
    .join('\n');
}

/** A chain of tasks, or several, from the even nodes to the odd. */
export function tasks(nodes) {
  const action = fc
    .tuple(int(0, 40), pick('read', 'write', '[read, write]'))
    .map((it) => `(${it.join(', ')})`);
  const task = fc.tuple(
    int(0, nodes / 2 - 1),
    int(0, nodes / 2 - 1),
    fc.boolean(),
    block(
      '',
      {
        actions: action,
        burst: int(1, 8),
        completion_buffer: int(8, 20),
        runs: int(1, 2),
        deadline: int(1, 90),
      },
      ['actions'],
    ),
  );
  return fc.array(task, { minLength: 1, maxLength: 6, size: 'max' }).map((all) =>
    all.map(([from, to, chained, body], index) => {
      const after = chained && index > 0 ? `{ after = t${index - 1};` : '{';
      return `task as t${index} ${2 * from} -> ${2 * to + 1} ${body.replace('{', after)}`;
    }),
  );
}

const slotted = (at) =>
  block(`router slotted ${at}`, {
    depth: int(1, 4),
    output_depth: int(1, 3),
    reserve_after: int(0, 3),
    reservation_budget: int(1, 3),
  });

/** Each has six nodes. */
export const slottedNetworks = fc
  .tuple(
    fc
      .tuple(
        pick(
          'ring { size = 6',
          'bridged_rings { rings = [[a, b, c, x], [x, d, e, f]]',
          'bridged_rings { rings = [[a, x, b, y], [x, c, d], [e, y, f]]',
        ),
        fc.boolean(),
      )
      .chain(([start, oneWay]) =>
        rarely(`topology ${start}; one_way = ${oneWay} }`, pick('topology hierarchical_ring { size = 3x2 }')),
      ),
    slotted(''),
    slotted('at 1'),
    block('link', { latency: int(1, 3) }),
    fc.oneof(tasks(6), traffic(6, true), traffic(6, false)),
  )
  .map((lines) => `${lines.flat().join('\n')}\nrouting shortest\n`);

/** Tasks whose memories serve only some of their addresses. Node 6 is the supervisor's. */
export const alerting = fc
  .tuple(
    pick(
      '[a, b, c, x], [x, d, e, f, S]',
      '[a, x, b, y], [x, c, d], [e, y, f, S]',
      '[a, b, x], [x, c, d, y], [y, e, f, S]',
    ),
    fc.boolean(),
    slotted(''),
    int(0, 30),
    tasks(6),
  )
  .map(
    ([
      rings,
      oneWay,
      router,
      last,
      lines,
    ]) => `topology bridged_rings { rings = [${rings}]; one_way = ${oneWay} }
      ${router}\nrouter at S { device = supervisor }\nrouter at [b, d, f] { addresses = 0..${last} }
      routing shortest\n${lines.join('\n')}\n`,
  );
