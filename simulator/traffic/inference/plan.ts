// How a fully connected neural network is spread over cores.
import {
  fraction,
  integer,
  list,
  node,
  nodes,
  required,
  setting,
  type ValuesOf,
} from '../../parts/settings.ts';
import { limits } from '../../limits.ts';
import { classSettings } from '../traffic.ts';

export const settings = {
  inputs: required(integer('count', 0, 1 << 20), 'The inputs that are not zero. Only those are sent.'),
  layers: required(list(integer('count', 1, 1 << 20)), 'The neurons of each layer, after the inputs.'),
  cores: required(list(nodes), 'For each layer, the nodes that share its neurons evenly.'),
  host: setting(node, 0, 'The node that sends the inputs and takes the results.'),
  firing: setting(fraction, 0.5, 'The share of hidden neurons whose result is positive, and so is sent.'),
  mac_delay: setting(integer('cycles', 0, limits.delay), 50, "A core's time for one multiply-accumulate."),
  packet_delay: setting(integer('cycles', 1, limits.delay), 20, "A core's time to read or send one packet."),
  ...classSettings,
};

export type InferenceSettings = ValuesOf<typeof settings>;

export const kindNames = ['value', 'end_of_frame', 'result'] as const;

export const enum Kind {
  Value,
  EndOfFrame,
  Result,
}

/** One core's part of one layer. Share 0 is the host's, whose values are the inputs. */
export interface Share {
  readonly node: number;
  readonly layer: number;
  readonly neurons: number;
  /** How many values it sends to each share of the next layer, or results to the host. */
  readonly values: number;
  /** The shares of the layer before. */
  readonly upstream: number;
  /** Those of the next layer, which follow each other. The last layer has none. */
  readonly firstTarget: number;
  readonly targets: number;
}

export function sharesOf({ inputs, layers, cores, host, firing }: InferenceSettings): Share[] {
  const targets = cores[0].length;
  const shares: Share[] = [
    { node: host, layer: 0, neurons: 0, values: inputs, upstream: 0, firstTarget: 1, targets },
  ];
  cores.forEach((own, index) => {
    const firstTarget = shares.length + own.length;
    const targets = cores.at(index + 1)?.length ?? 0;
    const neuronsBefore = (core: number): number => Math.floor((core * layers[index]) / own.length);
    const valuesBefore = (core: number): number =>
      Math.floor(neuronsBefore(core) * (targets > 0 ? firing : 1));
    own.forEach((node, core) =>
      shares.push({
        node,
        layer: index + 1,
        neurons: neuronsBefore(core + 1) - neuronsBefore(core),
        values: valuesBefore(core + 1) - valuesBefore(core),
        upstream: index === 0 ? 1 : cores[index - 1].length,
        firstTarget,
        targets,
      }),
    );
  });
  return shares;
}

/** The packets that a share sends: each value to every target, and then an end of frame to each. */
export function packetsOf({ values, targets }: Share): number {
  return targets > 0 ? (values + 1) * targets : values;
}
