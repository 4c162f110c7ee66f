// What the debugger shows of a bundled router, beyond the owner of each lane.
import { Collection, field, listOf, oneOf, orNull, Types, type Value } from '../../inspect/values.ts';
import { inputName } from '../../kernel/names.ts';
import type { RouterFields, Site } from '../router.ts';
import type { BundledBank } from './bank.ts';
import type { Client } from './client.ts';
import { cellPhases } from './clock-crossing.ts';

type Reader = (site: Site<BundledBank>) => Value;

/** Null at an output that leads to a router. */
function ofClient(read: (client: Client, site: Site<BundledBank>) => Value): Reader {
  return (site) => {
    const client = site.bank.clientOn(site.bank.simulation.wiring.firstOutput[site.router] + site.port);
    return client ? read(client, site) : null;
  };
}

function listed(items: readonly (number | string)[]): Collection {
  return new Collection(
    items.length,
    (index) => items[index],
    undefined,
    () => `[${items.join(', ')}]`,
  );
}

function waitingFor({ bank: { simulation, heads }, router, port }: Site<BundledBank>): Collection {
  const { wiring, routes } = simulation;
  const lanes = heads.waiting.filter(
    (lane) => wiring.router[lane] === router && routes.outputOf(lane) === port,
  );
  return listed(lanes.map((lane) => inputName(simulation, lane)));
}

export const fields: RouterFields<BundledBank> = {
  output: {
    queue: field(
      listOf(Types.text),
      'The inputs that wait for one of its lanes, first come first.',
      waitingFor,
    ),
    poller: field(
      Types.count,
      "The parallelizer that its node's poller looks at first.",
      ofClient(({ memory }) => memory.poller),
    ),
    free_slots: field(
      listOf(Types.count),
      "The empty slots of its node's memory, next to be filled first.",
      ofClient(({ memory }) => listed(memory.free)),
    ),
    complete_slots: field(
      listOf(Types.count),
      'The slots that hold a whole packet, next to be read first.',
      ofClient(({ memory }) => listed(memory.complete)),
    ),
    cells: field(
      listOf(oneOf(cellPhases)),
      'For each cell of the clock crossing, the signal that is on its way to the other side.',
      ofClient(({ crossing }, { bank }) =>
        crossing
          ? listed(
              Array.from({ length: crossing.cells }, (_, cell) =>
                crossing.phase(cell, bank.simulation.cycle),
              ),
            )
          : null,
      ),
    ),
  },
  outputVc: {
    gathered: field(
      Types.flits,
      'Flits in the first stage of its parallelizer.',
      ofClient((client, { vc }) => client.gathered[vc]),
    ),
    line: field(
      Types.flits,
      'Flits in the second stage, which wait for the poller.',
      ofClient((client, { vc }) => client.lined[vc]),
    ),
    slot: field(
      Types.count,
      'The slot that its packet is being written to.',
      ofClient((client, { vc }) => orNull(client.slot[vc])),
    ),
    lines: field(
      Types.count,
      'The lines written there so far.',
      ofClient((client, { vc }) => client.lines[vc]),
    ),
  },
};
