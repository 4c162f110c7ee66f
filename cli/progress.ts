// Progress: a bar on a terminal, and messages to a parent that listens.
import type { ProgressMessage } from './messages.ts';

const BAR = 24;
const INTERVAL_MS = 200;
const CLEAR_LINE = '\r\x1b[K';

export class Progress {
  private readonly terminal = process.stderr.isTTY && process.env.TERM !== 'dumb';
  /** Short jobs end before anything is drawn. */
  private due = performance.now() + INTERVAL_MS;
  private drawn = false;

  update(fraction: number, text: string): void {
    if (performance.now() < this.due) return;
    this.due = performance.now() + INTERVAL_MS;
    if (process.connected) process.send?.({ fraction, text } satisfies ProgressMessage);
    if (!this.terminal) return;
    const filled = Math.round(fraction * BAR);
    const line = `${'█'.repeat(filled)}${'░'.repeat(BAR - filled)} ${Math.floor(100 * fraction)}%  ${text}`;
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
