// A part describes itself once, beside its code. Everything that users see of it derives from that.
import type { FieldInfo } from '../inspect/values.ts';
import type { EventType } from '../kernel/events.ts';
import type { Model } from '../model.ts';
import type { Settings, ValuesOf } from './settings.ts';

/** Where something was written. Lines and columns count from 1; the end is exclusive. */
export interface Place {
  readonly file: string;
  readonly line: number;
  readonly column: number;
  readonly endLine: number;
  readonly endColumn: number;
}

export type Severity = 'error' | 'warning' | 'hint';

/** What a part finds wrong with a block. The checker gives it its place. */
export interface Problem {
  readonly severity: Severity;
  readonly code: string;
  /** Says what is wrong and what to do. */
  readonly message: string;
  /** The setting to blame; without one, the block's header. */
  readonly setting?: string;
}

export function refuse(code: string, message: string, setting?: string): Problem {
  return { severity: 'error', code, message, setting };
}

export function warn(code: string, message: string, setting?: string): Problem {
  return { severity: 'warning', code, message, setting };
}

export interface Part<S extends Settings = Settings> {
  readonly keyword: string;
  /** Empty where the keyword has no variants, as for `flow`. */
  readonly variant: string;
  /** A sentence or two. */
  readonly doc: string;
  readonly settings: S;
  /** Events beyond the core ones. */
  readonly events?: readonly EventType[];
  /** What it adds to the result's `metrics`. */
  readonly metrics?: Readonly<Record<string, FieldInfo>>;
  /** What a gutter breakpoint in the block stops on, if not the keyword's event. */
  readonly breakOn?: EventType;
  /** Whether its header must name routers, though its keyword can name links. */
  readonly routersOnly?: boolean;
  /** Whether it is worth suggesting on this topology. Without this, it is on all. */
  fits?(topology: Model['topology']): boolean;
  /** The heap that it would take on the whole topology, where that is far more than other parts' tables. */
  heapBytes?(block: Block<NoInfer<S>>, topology: Model['topology']): number;
  /** Whether the block fits the rest of the model. Runs once every block has been read without error. */
  check?(block: Block<NoInfer<S>>, model: Model): readonly Problem[];
}

/** A part with its settings filled in, from the file or by default. */
export interface Block<S extends Settings = Settings, P extends Part = Part> {
  readonly part: P;
  readonly settings: ValuesOf<S>;
  /** Given with `as`. */
  readonly name?: string;
  /** The header. Missing where the whole block is a default. */
  readonly place?: Place;
  /** The settings that were written, here or in a block that this one refines. */
  readonly written: ReadonlyMap<string, Place>;
  /** The routers after `at`, or the nodes after a traffic block's `at` or before its `->`. */
  readonly at?: readonly number[];
  /** The links that the header names, or that leave the routers after `at`. */
  readonly links?: readonly number[];
  /** The nodes after `->`. */
  readonly to?: readonly number[];
}

/** A `no-effect` warning for each of `keys` that the user wrote. */
export function withoutEffect(block: Block, keys: readonly string[], reason: string): Problem[] {
  return keys
    .filter((key) => block.written.has(key))
    .map((key) => warn('no-effect', `\`${key}\` has no effect here: ${reason}. Remove it.`, key));
}
