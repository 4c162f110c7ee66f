import type { WireFault } from '../simulator/kernel/signals.ts';
import { checkerTree, checkerWires, NONE, ONE, SEVERAL } from '../simulator/router/self-checking/checker.ts';
import { compared, type Row, runSample, type Study } from './study.ts';

const INPUTS = 6;
const vectors = Array.from({ length: 2 ** INPUTS }, (_, vector) => vector);
const isOneHot = (vector: number): boolean => vector !== 0 && (vector & (vector - 1)) === 0;

/** The checker's root for each of `inputs`, under each single fault of these effects. */
function roots(inputs: readonly number[], effects: readonly WireFault['effect'][]): number[] {
  const wires = Array.from({ length: checkerWires(INPUTS) }, (_, bit) => bit);
  const faults = effects.flatMap((effect) =>
    wires.map((bit) => ({ line: 'checker', bit, effect, lasts: true })),
  );
  return faults.flatMap((fault) => inputs.map((vector) => checkerTree(vector, INPUTS, [fault]).at(-1) ?? 0));
}

/** Of valid vectors with one checker wire inverted: how many leave the root looking healthy, and of how many. */
export function hiddenCheckerFaults(): [number, number] {
  const all = roots(vectors.filter(isOneHot), ['invert']);
  return [all.filter((root) => [ONE, NONE, SEVERAL].includes(root)).length, all.length];
}

/** Of invalid vectors with one checker wire stuck: how many pass, and of how many. */
export function passedDoubleFaults(): [number, number] {
  const all = roots(
    vectors.filter((it) => !isOneHot(it)),
    ['stuck_at_0', 'stuck_at_1'],
  );
  return [all.filter((root) => root === ONE).length, all.length];
}

function noneRow(quantity: string, [count, of]: readonly number[]): Row {
  return compared(
    { quantity, published: 'none', ours: `${count} of ${of}`, agreement: 'exact' },
    count === 0,
  );
}

export const study: Study = {
  title: 'Self-checking allocator',
  run() {
    const { packets, scoreboard } = runSample('self-checking-allocator/loaded.noc');
    return [
      noneRow('Checker faults that a valid vector hides', hiddenCheckerFaults()),
      noneRow('Bad vectors that a faulty checker passes', passedDoubleFaults()),
      noneRow('Packets harmed by grant faults on a loaded mesh', [
        packets.delivered + packets.dropped - (scoreboard?.intact ?? 0),
        packets.delivered,
      ]),
    ];
  },
};
