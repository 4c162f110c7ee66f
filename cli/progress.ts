// Progress: a bar on a terminal, and messages to a parent that listens.
import type { ProgressMessage } from './messages.ts';

const BAR = 24;
const INTERVAL_MS = 200;
const CLEAR_LINE = '\r\x1b[K';

export class Progress {
  /** Short jobs end before anything is drawn. */
  private due = performance.now() + INTERVAL_MS;
  private drawn = false;

  /** `drawable` is false where other output would run into the bar. */
  constructor(private readonly drawable = true) {}

  /** `fraction` is missing where the end is not known. */
  update(fraction: number | undefined, text: string): void {
    if (performance.now() < this.due) return;
    this.due = performance.now() + INTERVAL_MS;
    if (process.connected) process.send?.({ fraction: fraction ?? 0, text } satisfies ProgressMessage);
    if (!this.drawable || !process.stderr.isTTY || process.env.TERM === 'dumb') return;
    const line = fraction === undefined ? text : `${bar(fraction)}  ${text}`;
    // A line that wraps could not be drawn over.
    process.stderr.write(CLEAR_LINE + line.slice(0, (process.stderr.columns || 80) - 1));
    this.drawn = true;
  }

  /** Prints a line that stays. */
  note(text: string): void {
    this.clear();
    process.stderr.write(`${text}\n`);
  }

  clear(): void {
    if (this.drawn) process.stderr.write(CLEAR_LINE);
    this.drawn = false;
  }
}

function bar(fraction: number): string {
  return `${'█'.repeat(Math.round(fraction * BAR)).padEnd(BAR, '░')} ${Math.floor(100 * fraction)}%`;
}
