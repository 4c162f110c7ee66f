// The language server's own requests, which feed the network view while nothing is being debugged. Types only.
import type { Drawing, NoDrawing } from '../../simulator/drawing.ts';

export type { Drawing, NoDrawing };

export interface PreviewRequests {
  /** Asked again whenever the file's text or diagnostics change, so it never waits for the analyses. */
  'noc/preview': { params: { uri: string }; result: Preview | NoDrawing };
  /** `line` counts from 0. Null where the line selects nothing. */
  'noc/selection': { params: { uri: string; line: number }; result: LineSelection | null };
}

export interface Preview {
  readonly drawing: Drawing;
  /** The cycle of the file's deadlock warning, once the analysis has found one. */
  readonly dependencyCycle?: DependencyCycle;
}

export interface DependencyCycle {
  /** In order: a packet on each may wait for the next, and one on the last for the first. */
  readonly channels: readonly { readonly link: number; readonly name: string }[];
}

/** What the block or statement on a line applies to, by id. */
export interface LineSelection {
  readonly routers: readonly number[];
  readonly links: readonly number[];
  /** The nodes that send. */
  readonly sources: readonly number[];
  /** The nodes after `->`. */
  readonly destinations: readonly number[];
}
