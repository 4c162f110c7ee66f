// What the commands hand to the report, and what they get back.
import type { Side } from '../simulator/inspect/port-buffers.ts';
import type { Model } from '../simulator/model.ts';
import type { Result, Verdict } from '../simulator/result.ts';
import type { Guarantees } from './guarantees.ts';

/** Values by name, exactly as `--set` takes them. */
export type Assignments = Readonly<Record<string, string>>;

/** Text by its path in the output folder: `report.html`, and `charts/NAME.svg`. */
export type Files = Readonly<Record<string, string>>;

export interface RunReport {
  /** The file's name, without its folder. */
  readonly title: string;
  readonly set: Assignments;
  readonly model: Model;
  readonly result: Result;
  readonly details: Details;
}

/** Of the measured packets and cycles. Past saturation the latencies are missing, as in the result. */
export interface Details {
  /** The bins that are not empty, each by its lowest latency. They are one cycle wide up to 2,048 cycles. */
  readonly histogram: readonly { readonly latency: number; readonly packets: number }[];
  /** Mean cycles over the first `packets` delivered: all, unless the run is long. `LatencySplit` defines them. */
  readonly breakdown: Readonly<Record<'packets' | (typeof SHARES)[number], number>> | null;
  /** Each pair of nodes with a measured packet delivered. Empty past `FLOW_LIMIT` pairs. */
  readonly flows: readonly Flow[];
  /** Each connected router input. */
  readonly buffers: readonly BufferUse[];
  /** Only where network calculus applies. */
  readonly guarantees?: Guarantees;
}

export const SHARES = ['sourceQueue', 'pipeline', 'wire', 'serialization', 'contention'] as const;
export const FLOW_LIMIT = 100_000;

export interface Flow {
  readonly src: number;
  readonly dst: number;
  readonly packets: number;
  readonly flits: number;
  readonly meanLatency: number | null;
  readonly maxLatency: number | null;
}

/** In flits, all buffers on one side of the port together. */
export interface BufferUse {
  readonly router: number;
  readonly port: string;
  readonly capacity: number;
  readonly meanOccupancy: number;
  readonly side: Side;
}

export interface SweepReport {
  readonly title: string;
  /** What `--set` fixed for all points. */
  readonly set: Assignments;
  /** What was varied, in the order given. */
  readonly names: readonly string[];
  /** The one of `names` that is most like a load, for the x axis. Missing where none is numeric. */
  readonly load: string | undefined;
  readonly points: readonly Point[];
  /** With `--saturation`: one for each combination of the names other than `load`. */
  readonly knees: readonly Knee[];
  /** Compiles a point, as for its analytic bounds. Nothing if it is refused. */
  modelAt(point: Assignments): Promise<Model | undefined>;
}

export interface Point {
  /** A value for each of `names`. One of `load` starts with a number, and may end with a unit. */
  readonly values: Assignments;
  /** One for each seed. */
  readonly runs: readonly RunRow[];
  /** The gravest among its runs. */
  readonly verdict: Verdict | 'error';
  /** By the figure's name. One is missing unless every seed has that figure. */
  readonly estimates: Readonly<Partial<Record<string, Estimate>>>;
}

export interface RunRow {
  /** Null where the point was refused. */
  readonly seed: number | null;
  readonly verdict: Verdict | 'error';
  readonly success: boolean;
  /** Whether the network carried its load: it did not saturate, deadlock or strand packets. */
  readonly sustained: boolean;
  /** The result's numbers by their paths: `latency.packet.mean`, `throughput.accepted`, `metrics.NAME`. */
  readonly figures: Readonly<Record<string, number | null>>;
  /** One line on the error, failure, deadlock or bottleneck. Empty where there is none. */
  readonly note: string;
  /** Its whole result, relative to the sweep's folder. */
  readonly file: string;
}

export interface Estimate {
  readonly mean: number;
  /** Half the width of the 95% confidence interval, by Student's t. Null with one seed. */
  readonly ci95: number | null;
}

export interface Knee {
  readonly values: Assignments;
  /** The highest load that was carried below `saturated`, and the lowest that was not. Null where none was seen. */
  readonly sustained: number | null;
  readonly saturated: number | null;
  /** Accepted flits per node per cycle at `sustained`. */
  readonly throughput: number | null;
}
