import type { Completion } from '../expressions/complete.ts';

export interface Suggestion extends Omit<Completion, 'kind'> {
  readonly kind: Completion['kind'] | 'block' | 'variant' | 'setting' | 'site' | 'file' | 'folder';
  /** Inserted in place of the label, by editors that can. */
  readonly snippet?: string;
}

/** The best first. Each replaces the text from `start` to `end`, and none is filtered by that text. */
export interface Suggestions {
  readonly start: number;
  readonly end: number;
  readonly items: readonly Suggestion[];
}

/** What is in the folder that `written` stands for in the file `from`. */
export type ListFolder = (from: string, written: string) => readonly { name: string; isFolder: boolean }[];
