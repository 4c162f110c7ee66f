// How long the editor waits for the language server: from an edit going out to the answer coming back, over stdio.
import { spawn } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';
import {
  CompletionRequest,
  createProtocolConnection,
  DidChangeTextDocumentNotification,
  DidOpenTextDocumentNotification,
  ExitNotification,
  HoverRequest,
  InitializeRequest,
  type ProtocolConnection,
  PublishDiagnosticsNotification,
} from 'vscode-languageserver/node';
import { atMost, type Benchmark, figure, median } from './benchmark.ts';
import { NOC } from './scratch.ts';

const LINES = 2000;
const WARM_UP = 15;

/** Routers, links, flows, packets and probes, which all have to be checked against the topology. */
function longFile(): string {
  const lines = ['param load = 0.001 flits/cycle', 'topology mesh { size = 16x16 }'];
  for (let i = 0; lines.length < LINES; i++) {
    const [x, y] = [i % 15, Math.floor(i / 15) % 16];
    lines.push(
      `// Tile ${i}`,
      `router at (${x},${y}) {`,
      `  depth = ${4 + (i % 4)} flits`,
      '}',
      `link (${x},${y}) -> (${x + 1},${y}) { latency = 2 cycles }`,
      `flow (${x},${y}) -> (15,${15 - y}) { rate = load; packet = 8 flits }`,
      `send (15,${y}) -> (${x},0) { cycle = ${10 * i} }`,
      `probe p${i} = flit.arrive at (${x},${y}) when flit.head && packet.age > ${i} cycles`,
    );
  }
  return `${lines.slice(0, LINES - 6).join('\n')}\n${'\n'.repeat(5)}`;
}

class Typist {
  private version = 0;
  private typed = '';
  private readonly line: number;

  constructor(
    private readonly connection: ProtocolConnection,
    private readonly uri: string,
    text: string,
  ) {
    this.line = text.split('\n').length - 1;
    const textDocument = { uri, languageId: 'noc', version: 0, text };
    void connection.sendNotification(DidOpenTextDocumentNotification.type, { textDocument });
  }

  /** Replaces the last line. */
  type(text: string): void {
    const { line, uri } = this;
    const range = { start: { line, character: 0 }, end: { line, character: this.typed.length } };
    this.typed = text;
    void this.connection.sendNotification(DidChangeTextDocumentNotification.type, {
      textDocument: { uri, version: ++this.version },
      contentChanges: [{ range, text }],
    });
  }

  /** Those of the text as it is now. */
  diagnostics(): Promise<void> {
    return new Promise((resolve) => {
      this.connection.onNotification(PublishDiagnosticsNotification.type, ({ uri, version }) => {
        if (uri === this.uri && version === this.version) resolve();
      });
    });
  }

  private get cursor(): { textDocument: { uri: string }; position: { line: number; character: number } } {
    return { textDocument: { uri: this.uri }, position: { line: this.line, character: this.typed.length } };
  }

  async complete(): Promise<void> {
    const items = await this.connection.sendRequest(CompletionRequest.type, this.cursor);
    if (!Array.isArray(items) || items.length === 0) throw new Error('Nothing was offered.');
  }

  hover(): Promise<unknown> {
    return this.connection.sendRequest(HoverRequest.type, this.cursor);
  }
}

/** The median wait, in milliseconds. `prepare` is not timed. */
async function timed(
  times: number,
  prepare: (i: number) => Promise<void>,
  work: (i: number) => Promise<unknown>,
): Promise<number> {
  const waits: number[] = [];
  for (let i = 0; i < WARM_UP + times; i++) {
    await prepare(i);
    const start = performance.now();
    await work(i);
    waits.push(performance.now() - start);
  }
  return median(waits.slice(WARM_UP));
}

export const benchmark: Benchmark = async ({ rounds }) => {
  const server = spawn(process.execPath, [NOC, 'lsp']);
  const connection = createProtocolConnection(server.stdout, server.stdin);
  connection.listen();
  try {
    await connection.sendRequest(InitializeRequest.type, {
      processId: null,
      rootUri: null,
      capabilities: {},
    });
    const times = 10 * rounds;
    const long = new Typist(connection, 'untitled:long', longFile());
    // Until the whole file has been checked, as it is at a pause in the typing.
    const rest = (): Promise<void> => sleep(250);
    const whole = await timed(times, rest, (i) => {
      long.type(`run { seed = ${i} flits }`);
      return long.diagnostics();
    });
    const diagnostics = await timed(times, rest, (i) => {
      long.type(`run { seed = ${i} +`);
      return long.diagnostics();
    });
    const completion = await timed(times, rest, (i) => {
      long.type(`never flit.arrive when cycle > ${i} && packet.`);
      return long.complete();
    });
    const text = 'topology mesh { size = 32x32 }\nrouting odd_even\ntraffic { rate = 0.05 flits/cycle }\n';
    const large = new Typist(connection, 'untitled:large', text);
    const startAnalyses = async (i: number): Promise<void> => {
      large.type(`run { seed = ${i} }`);
      await large.diagnostics();
      await sleep(40);
    };
    const whileBusy = await timed(times, startAnalyses, () => large.hover());
    return [
      atMost('Syntax diagnostics after an edit, 2,000 lines', diagnostics, 30, 'ms'),
      atMost('Completion after an edit, 2,000 lines', completion, 30, 'ms'),
      { name: 'All diagnostics, with a wait of 100 ms for more typing', measured: figure(whole, 'ms') },
      atMost('A hover while 32x32 is being analysed', whileBusy, 30, 'ms'),
    ];
  } finally {
    await connection.sendNotification(ExitNotification.type);
    connection.dispose();
  }
};
