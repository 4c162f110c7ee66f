// The debug console: expressions, and a few commands.
import { compileExpression, type Completions, completeExpression } from '../../server/language/index.ts';
import type { Value } from '../../simulator/inspect/values.ts';
import { accepted } from './breakpoints.ts';
import type { Debugger, Stop } from './debugger.ts';
import { valueText } from './format.ts';
import { FAULT_USAGE, faultLine } from './interventions.ts';
import { type Job, Refused } from './job.ts';
import { relativesOf, relativesText } from './related.ts';
import { type Frame, scopeIn } from './stack.ts';
import { packetIn, siteExpression, type Variable, variableOf } from './variables.ts';
import { why } from './why.ts';

/** A move is handed back unstarted, since only one may run at a time. */
export type Reply =
  | { readonly variable: Variable }
  | { readonly text: string; readonly refocused?: boolean }
  | { readonly move: Job<Stop> }
  /** A line to add to the file. */
  | { readonly fault: string };

interface Command {
  readonly usage: string;
  readonly doc: string;
  run(session: Debugger, argument: string, frame: () => Job<Frame>): Job<Reply>;
}

const commands: Readonly<Record<string, Command>> = {
  step: {
    usage: 'step N',
    doc: 'Runs N cycles, or goes back if N is negative.',
    *run(session, argument, frame) {
      return { move: session.step(yield* wholeNumber(session, argument || '1', frame, this.usage)) };
    },
  },
  goto: {
    usage: 'goto N',
    doc: 'Goes to cycle N, earlier or later, past any breakpoints.',
    *run(session, argument, frame) {
      const cycle = yield* wholeNumber(session, argument, frame, this.usage);
      if (cycle < 0) throw new Refused('The run starts at cycle 0.');
      return { move: session.goto(cycle) };
    },
  },
  follow: {
    usage: 'follow PACKET',
    doc: 'Makes the call stack, Step Into and Step Out follow a packet.',
    *run(session, argument, frame) {
      const { packet, flit } = yield* packetNamed(session, argument, frame, this.usage);
      yield* session.follow(packet, flit);
      return { text: `Following packet ${packet}.${yield* related(session, packet)}`, refocused: true };
    },
  },
  why: {
    usage: 'why PACKET',
    doc: 'Says what a packet waits for, or where its latency went. Alone, it asks about the focused packet.',
    *run(session, argument, frame) {
      const { packet } = yield* packetNamed(session, argument, frame, this.usage);
      return { text: (yield* why(session, packet)) + (yield* related(session, packet)) };
    },
  },
  fault: {
    usage: 'fault BLOCK',
    doc: `Breaks something in the next cycle: ${FAULT_USAGE}, fault bit_flip at 2 { site = buffer }.`,
    *run(session, argument) {
      yield;
      return { fault: faultLine(session, argument) };
    },
  },
  faults: {
    usage: 'faults',
    doc: 'Lists the faults added so far, as lines for the file.',
    *run({ faults }) {
      yield;
      return { text: faults.join('\n') || 'No fault has been added.' };
    },
  },
  help: {
    usage: 'help',
    doc: 'Shows this.',
    *run() {
      yield;
      const lines = Object.values(commands).map(({ usage, doc }) => `${usage.padEnd(15)}${doc}`);
      const rest = [
        'PACKET is an id, or an expression for a packet or flit.',
        'Anything else is an expression: cycle, packet.age, packet(12), router(0).occupancy, stats.delivered.',
        'A function breakpoint is a trigger: flit.arrive at 3 when flit.head && packet.age > 50.',
      ];
      return { text: [...lines, '', ...rest].join('\n') };
    },
  },
};

export function* execute(session: Debugger, line: string, frame: () => Job<Frame>): Job<Reply> {
  const [, word = '', argument = ''] = /^\s*(\w+)(?:\s+(.*?))?\s*$/s.exec(line) ?? [];
  if (Object.hasOwn(commands, word)) return yield* commands[word].run(session, argument, frame);
  return { variable: evaluate(session, line, yield* frame()) };
}

export function evaluate(session: Debugger, expression: string, frame: Frame): Variable {
  const { type, evaluate } = accepted(compileExpression(expression, session.compilation));
  const value = evaluate(scopeIn(session, frame));
  const path = /^[\w.()[\], ]+$/.test(expression) ? lasting(session, expression.trim(), frame) : undefined;
  return { ...variableOf(session.model, expression, value, { type }, path), value: valueText(value) };
}

/** The expression with the frame's own packet and router written out, if that frees it of the frame. */
export function lasting({ model }: Debugger, expression: string, frame: Frame): string | undefined {
  const packet = frame.event?.packet ?? frame.journey?.packet;
  const own: Record<string, string | undefined> = {
    packet: packet && `packet(${packet.id})`,
    router: frame.router === undefined ? undefined : siteExpression('router', frame.router, model),
  };
  const names = /(?<![\w.])(packet|router|flit|event|port|vc)(?![\w(])/g;
  const text = expression.replace(names, (name) => own[name] ?? name);
  return text.search(names) < 0 ? text : undefined;
}

/** `line` is the text up to the cursor. */
export function completions({ compilation }: Debugger, line: string): Completions {
  const [prefix = '', word = ''] = /^\s*(\w+)\s+/.exec(line) ?? [];
  const offset = Object.hasOwn(commands, word) ? prefix.length : 0;
  const { start, items } = completeExpression(line.slice(offset), compilation);
  const words = /^\s*\w*$/.test(line) ? Object.entries(commands) : [];
  const own = words.map(([label, { usage, doc }]) => ({
    label,
    kind: 'keyword' as const,
    detail: usage,
    doc,
  }));
  return { start: start + offset, items: [...own, ...items] };
}

function* related(session: Debugger, packet: number): Job<string> {
  const journey = yield* session.journeys.of(packet);
  return journey ? relativesText(yield* relativesOf(session, journey)) : '';
}

function* valueOf(session: Debugger, text: string, frame: () => Job<Frame>): Job<Value> {
  // Plain numbers need no frame, and so no replay of a journey.
  if (/^-?\d+$/.test(text)) return Number(text);
  const { evaluate } = accepted(compileExpression(text, session.compilation));
  return evaluate(scopeIn(session, yield* frame()));
}

function* wholeNumber(session: Debugger, text: string, frame: () => Job<Frame>, usage: string): Job<number> {
  const value = text ? yield* valueOf(session, text, frame) : null;
  if (typeof value === 'number' && Number.isSafeInteger(value)) return value;
  throw new Refused(`Write \`${usage}\`, where N is a whole number of cycles.`);
}

function* packetNamed(
  session: Debugger,
  text: string,
  frame: () => Job<Frame>,
  usage: string,
): Job<{ packet: number; flit?: number }> {
  if (!text && session.focus) return session.focus;
  if (!text) throw new Refused(`No packet is in focus. Write \`${usage}\`, where PACKET is an id.`);
  // As the debugger itself writes them: "packet 12", "H12".
  const [, id] = /^(?:packet\s+|HT|[HBT])(\d+)$/.exec(text) ?? [];
  const value = yield* valueOf(session, id ?? text, frame);
  const named = typeof value === 'number' ? { packet: value } : packetIn(value, session.model);
  if (named) return named;
  throw new Refused(`\`${text}\` is not a packet, or not yet. Write \`${usage}\`, where PACKET is an id.`);
}
