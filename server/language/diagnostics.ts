import type { Place, Severity } from '../../simulator/parts/part.ts';
import type { Code } from './codes.ts';
import { placeOf, type Span } from './syntax/source.ts';

export interface Edit {
  readonly place: Place;
  readonly text: string;
}

export interface Fix {
  readonly title: string;
  readonly edits: readonly Edit[];
}

export interface Diagnostic {
  readonly severity: Severity;
  /** A key of `codes`. */
  readonly code: string;
  readonly message: string;
  readonly place: Place;
  readonly fixes?: readonly Fix[];
}

export function errorAt(span: Span, code: Code, message: string, fixes?: readonly Fix[]): Diagnostic {
  return { severity: 'error', code, message, place: placeOf(span), ...(fixes?.length ? { fixes } : {}) };
}

export function replacement(span: Span, text: string, title = `Change to \`${text}\``): Fix {
  return { title, edits: [{ place: placeOf(span), text }] };
}

export function insertionAfter({ source, end }: Span, text: string): Fix {
  return replacement({ source, start: end, end }, text, `Add \`${text.trim()}\``);
}

export function isError(diagnostic: Diagnostic): boolean {
  return diagnostic.severity === 'error';
}

/** Abandons the value being read. It has no diagnostic where the cause has been reported already. */
export class Refusal extends Error {
  constructor(readonly diagnostic?: Diagnostic) {
    super(diagnostic?.message);
  }
}

export function fail(span: Span, code: Code, message: string, fixes?: readonly Fix[]): never {
  throw new Refusal(errorAt(span, code, message, fixes));
}

/** Nothing where `read` refuses. The reason is dropped. */
export function unlessRefused<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof Refusal) return undefined;
    throw error;
  }
}

const alreadyReported = new Refusal();

export function abandon(): never {
  throw alreadyReported;
}

/** User's text for a message, cut to a readable length. */
export function quote(text: string): string {
  const line = text.slice(0, 200).replace(/\s+/g, ' ');
  return `\`${line.length > 60 ? `${line.slice(0, 57)}...` : line}\``;
}
