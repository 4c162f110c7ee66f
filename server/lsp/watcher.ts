// Notices changes to the files that open ones depend on.
import {
  type ClientCapabilities,
  type Connection,
  DidChangeWatchedFilesNotification,
} from 'vscode-languageserver/node';
import { stampOf } from './disk.ts';

const POLL_MS = 500;

/**
 * Dependencies are polled, since a trace may have any name and lie outside the workspace, and some clients watch
 * nothing. A client that can watch also reports `.noc` files, any of which may come to include an open one.
 */
export class Watcher {
  private stamps = new Map<string, string>();

  constructor(
    private readonly connection: Connection,
    private readonly client: ClientCapabilities,
    private readonly changed: (paths: readonly string[]) => void,
  ) {}

  start(): void {
    setInterval(() => this.poll(), POLL_MS).unref();
    if (!this.client.workspace?.didChangeWatchedFiles?.dynamicRegistration) return;
    this.connection.client
      .register(DidChangeWatchedFilesNotification.type, { watchers: [{ globPattern: '**/*.noc' }] })
      .catch((error: Error) => this.connection.console.warn(error.message));
  }

  watch(paths: Iterable<string>): void {
    this.stamps = new Map(Array.from(paths, (path) => [path, this.stamps.get(path) ?? stampOf(path)]));
  }

  private poll(): void {
    const changed = [...this.stamps].filter(([path, stamp]) => stampOf(path) !== stamp).map(([path]) => path);
    for (const path of changed) this.stamps.set(path, stampOf(path));
    if (changed.length > 0) this.changed(changed);
  }
}
