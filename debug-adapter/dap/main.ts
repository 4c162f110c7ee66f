import { Session } from './session.ts';

/** Serves one client on standard input and output, and exits when that client goes away. */
export function startDebugAdapter(): void {
  new Session().start(process.stdin, process.stdout);
}
