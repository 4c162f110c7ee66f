// The derived figures, for inlay hints and hovers.
import type { Findings } from '../../../simulator/analysis/index.ts';
import type { ZeroLoad } from '../../../simulator/analysis/latency.ts';
import { bottleneckName } from '../../../simulator/analysis/load.ts';
import type { Basis } from '../../../simulator/analysis/offered.ts';
import type { Place } from '../../../simulator/parts/part.ts';
import { heaviestBlock } from './capacity.ts';
import { counted, type Design, placeFor, rounded } from './wording.ts';

export interface Figure {
  /** A block's header, or a setting. */
  readonly place: Place;
  /** A few words, for the end of that line. */
  readonly label: string;
  /** Markdown. */
  readonly doc: string;
}

const TRAFFIC: Record<Basis, string> = {
  steady: 'the steady traffic of this file',
  finite: 'the patterns and packets of this file',
  uniform: 'uniform traffic, since the file gives no pattern',
};

const PROOFS = {
  acyclic: 'The channel dependency graph has no cycle, whichever nodes send to which.',
  escape:
    "A packet can always take an escape VC, and those have no cycle of direct or indirect dependencies (Duato's condition).",
};

export function figuresOf(
  design: Design,
  { offered, badRoutes, deadlock, bisection, zeroLoad, load }: Findings,
): Figure[] {
  const { model } = design;
  const { topologyBlock, routingBlock, network } = model;
  const block = heaviestBlock(offered) ?? topologyBlock;
  const traffic = TRAFFIC[offered.basis];
  const figures: Figure[] = [];
  if (bisection) {
    const gigabits = rounded((bisection.capacity * network.settings.flit * network.settings.clock) / 1e9);
    figures.push({
      place: placeFor(design, topologyBlock),
      label: `bisection ${counted(bisection.links, 'link')}`,
      doc: `The narrowest cut found between two halves of the nodes has ${counted(bisection.links, 'link')} one way, which can carry ${rounded(bisection.capacity)} flits/cycle, or ${gigabits} Gbit/s.`,
    });
  }
  if (deadlock.safe && badRoutes.every(({ used }) => !used)) {
    figures.push({
      place: placeFor(design, routingBlock),
      label: 'deadlock-free',
      doc: PROOFS[deadlock.because],
    });
  }
  if (zeroLoad) {
    const place = placeFor(design, block);
    const about = zeroLoad.exact ? '' : 'about ';
    figures.push(
      {
        place,
        label: counted(zeroLoad.hops, 'hop'),
        doc: `The mean number of links between routers on a packet's route, for ${traffic}.`,
      },
      {
        place,
        label: `zero-load latency ${about}${counted(zeroLoad.latency, 'cycle')}`,
        doc: `The mean latency of a packet that meets no other, for ${traffic}. In cycles: ${breakdown(zeroLoad)}.`,
      },
    );
  }
  if (load && (offered.basis !== 'finite' || block.written.has('rate'))) {
    const now =
      offered.basis === 'steady'
        ? ` The file offers ${rounded((100 * load.offered) / load.bound)}% of that.`
        : '';
    figures.push({
      place: placeFor(design, block, 'rate'),
      label: `load bound ${rounded(load.bound)} flits/cycle per node`,
      doc: `At this load, averaged over all nodes, \`${bottleneckName(model, load)}\` is full, for ${traffic}.${now} Real routers saturate earlier.`,
    });
  }
  return figures;
}

function breakdown({ head, serialization, stalls }: ZeroLoad): string {
  const waiting = stalls > 0 ? `, ${rounded(stalls)} of waiting for credits, slow links or slow routers` : '';
  return `${rounded(head)} for the head, ${rounded(serialization)} for the flits behind it${waiting}`;
}
