import { Collection, field, type FieldInfo, listOf, oneOf, Types, type Value } from '../../inspect/values.ts';
import { limits } from '../../limits.ts';
import { refuse, withoutEffect } from '../../parts/part.ts';
import { kindsNamed } from '../packet-kinds.ts';
import { checkResources } from '../resources.ts';
import { defineTraffic } from '../traffic.ts';
import type { Core } from './cores.ts';
import { kinds, MemoryEvents, type Message } from './protocol.ts';
import { memorySettings } from './settings.ts';
import { MemorySystem, roles } from './system.ts';

interface Source {
  readonly workload: MemorySystem;
  readonly source: number;
}

const count = (doc: string): FieldInfo => ({ type: Types.count, doc });

function nameOf({ simulation }: MemorySystem, node: number): string {
  return simulation.model.topology.nodes[node].name;
}

function describe(system: MemorySystem, { address, core }: Message): string {
  return `address ${address} for ${nameOf(system, core)}`;
}

/** Null at any source but a core. */
function ofCore(read: (core: Core, system: MemorySystem) => Value): (source: Source) => Value {
  return ({ workload, source }) => {
    const core = workload.cores.state.at.get(source);
    return core ? read(core, workload) : null;
  };
}

function entriesAt(system: MemorySystem, router: number): Collection {
  const { nodes } = system.simulation.model.topology;
  const entries = system.directories.state.at
    .filter((_, node) => nodes[node].ejects.some((it) => it.router === router))
    .flatMap((directory) => [...directory.entries.values()])
    .sort((a, b) => a.address - b.address);
  return Collection.of(
    entries,
    ({ address, holder, fetching }) =>
      `address ${address} ${fetching ? 'being fetched by' : 'at'} ${nameOf(system, holder)}`,
  );
}

function queueAt({ workload, source }: Source): Collection | null {
  const { node, state } = workload.controller;
  if (workload.nodes[source] !== node) return null;
  return Collection.of(state.queue, ({ message }) => `${message.kind} of ${describe(workload, message)}`);
}

export const memory = defineTraffic<typeof memorySettings, MemorySystem>({
  keyword: 'traffic',
  variant: 'memory',
  doc: "Cores run scripts of reads and writes against one external memory. A directory at each address's home router sends a read to a core that has the word already. Every value read is checked.",
  settings: memorySettings,
  events: Object.values(MemoryEvents),
  metrics: {
    run_time: { type: Types.cycles, doc: 'When the last core ended its script.' },
    reads: count('Reads that cores have completed, each with its value checked.'),
    read_time_mean: { type: Types.cycles, doc: 'From a core asking for a word to its arrival.' },
    read_timeouts: count('Reads that gave up waiting at a core.'),
    memory_reads: count('Reads of external memory.'),
    memory_writes: count('Writes to external memory.'),
    directory_hits: count('Reads sent to a core that had fetched their word.'),
    directory_misses: count('Reads that a directory sent to memory.'),
    directory_merges: count('Reads joined to a fetch in progress.'),
    flit_bits: count('The width of a flit that repeats the header beside its payload.'),
  },
  routerFields: {
    directory: field(listOf(Types.text), 'The valid entries of its directory.', (it) =>
      entriesAt(it.workload, it.router),
    ),
  },
  sourceFields: {
    agent: field(oneOf(roles), 'What sends its packets.', (it) => it.workload.roleOf(it.source)),
    step: field(
      Types.count,
      'The step of its script that the core is in.',
      ofCore(({ step }) => Math.max(0, step)),
    ),
    reading: field(
      Types.count,
      'The address that the core waits for.',
      ofCore(({ read }) => read?.address ?? null),
    ),
    words: field(
      listOf(Types.text),
      'The words that the core keeps.',
      ofCore(({ words }) =>
        Collection.of([...words.values()], ({ address, value }) => `address ${address} holds ${value}`),
      ),
    ),
    waiting_reads: field(
      listOf(Types.text),
      'Reads that wait here for a word.',
      ofCore(({ waiting }, system) =>
        Collection.of(
          waiting,
          ({ message, until }) => `${describe(system, message)}, times out in cycle ${until}`,
        ),
      ),
    ),
    memory_queue: field(listOf(Types.text), "Accesses that wait at its node's memory controller.", queueAt),
  },
  check(block, model) {
    const { entries, steps, write } = block.settings;
    const problems = checkResources(block, model);
    if (model.traffic.find(({ part }) => part === block.part)?.settings !== block.settings)
      problems.push(
        refuse('duplicate-block', 'A network has one memory. Let one script tell the cores apart by `core`.'),
      );
    // Nothing holds a write back, so all of them may wait at the controller.
    if (write && steps * (block.at ?? model.topology.nodes).length > limits.queuedPackets) {
      const limit = limits.queuedPackets.toLocaleString('en-US');
      problems.push(
        refuse('too-large', `Cores that write may have ${limit} steps in all. Use fewer.`, 'steps'),
      );
    }
    if (entries === 0)
      problems.push(
        ...withoutEffect(block, ['lookup', 'timeout', 'local_words', 'invalidate'], '`entries` is 0'),
      );
    return problems;
  },
  packetKinds: ({ settings }) => kindsNamed(kinds, settings),
  finite: () => true,
  create: (block, index, simulation) => new MemorySystem(block, index, simulation),
});
