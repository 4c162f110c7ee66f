// What the client said of itself, and the conversions that follow from it.
import type { DebugProtocol } from '@vscode/debugprotocol';
import { basename, isAbsolute, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { Line } from '../engine/breakpoints.ts';

/** "untitled:Untitled-1", but not "C:\a.noc". */
const URI = /^[a-z][a-z\d+.-]+:/i;

export class Client {
  abilities: Partial<DebugProtocol.InitializeRequestArguments> = {};

  constructor(readonly notify: (event: string, body?: object) => void) {}

  /** The number of the first line. */
  get firstLine(): number {
    return this.abilities.linesStartAt1 === false ? 0 : 1;
  }

  get firstColumn(): number {
    return this.abilities.columnsStartAt1 === false ? 0 : 1;
  }

  /** A document that is not on disk keeps its URI as its name. */
  fileOf(path: string): string {
    if (path.startsWith('file:')) return fileURLToPath(path);
    return URI.test(path) ? path : resolve(path);
  }

  locate({ file, line }: Line): { source: DebugProtocol.Source; line: number } {
    const path = this.abilities.pathFormat === 'uri' && isAbsolute(file) ? pathToFileURL(file).href : file;
    return { source: { name: basename(file), path }, line: line - 1 + this.firstLine };
  }

  print(text: string, category: 'console' | 'stdout' | 'stderr', line?: Line): void {
    this.notify('output', { category, output: `${text}\n`, ...(line && this.locate(line)) });
  }
}
