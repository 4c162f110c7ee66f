// From what the user wrote to what a scan tests. A bad breakpoint is refused when it is set, with the reason.
import {
  type Compilation,
  compileExpression,
  compileTrigger,
  type Outcome,
  type Site,
  withCondition,
} from '../../server/language/index.ts';
import type { Scope } from '../../simulator/inspect/scope.ts';
import { Struct } from '../../simulator/inspect/values.ts';
import { CoreEvents, type EventType } from '../../simulator/kernel/events.ts';
import type { Model, Trigger } from '../../simulator/model.ts';
import { keywords } from '../../simulator/parts/keywords.ts';
import { valueText } from './format.ts';
import { Refused } from './job.ts';

export interface Line {
  readonly file: string;
  readonly line: number;
}

export interface BreakpointRequest {
  readonly id: number;
  readonly target: Line | { readonly trigger: string } | { readonly expression: string };
  readonly condition?: string;
  readonly hitCondition?: string;
  readonly logMessage?: string;
}

export const exceptionFilters = {
  deadlock: { label: 'Deadlock', doc: 'Stops in the cycle when a deadlock froze.', byDefault: true },
  assertion: { label: 'Assertion', doc: 'Stops when a `never` line is violated.', byDefault: true },
  drop: { label: 'Dropped packet', doc: 'Stops when a packet is discarded.', byDefault: false },
  fault: { label: 'Fault', doc: 'Stops when a fault strikes.', byDefault: false },
} as const;

export type ExceptionFilter = keyof typeof exceptionFilters;

/** It has one of `trigger`, `watch` and `cycle`. */
export interface Breakpoint {
  readonly kind: 'line' | 'trigger' | 'data' | ExceptionFilter;
  /** That of its request. Exceptions have none. */
  readonly id?: number;
  /** "Stops when ..." */
  readonly sentence: string;
  readonly line?: Line;
  readonly trigger?: Trigger;
  readonly watch?: Watch;
  readonly cycle?: number;
  /** Whether the hit with this number counts. Hits are numbered from 1, from the start of the run. */
  readonly accepts?: (hit: number) => boolean;
  /** Makes it print, and not stop. */
  readonly log?: (scope: Scope) => string;
}

export interface Watch {
  readonly expression: string;
  read(scope: Scope): string;
  readonly when?: (scope: Scope) => boolean;
}

export function isException({ kind }: Breakpoint): boolean {
  return kind in exceptionFilters;
}

export function accepted<T>({ value, error }: Outcome<T>, context = ''): T {
  if (error) throw new Refused(context + error.message);
  return value;
}

export function breakpointOf(request: BreakpointRequest, compilation: Compilation): Breakpoint {
  const { id, target, logMessage } = request;
  const condition = request.condition?.trim();
  const hitCondition = request.hitCondition?.trim();
  const accepts = hitCondition ? hitTest(hitCondition) : undefined;
  const counting = accepts ? ' Hits are counted from cycle 0.' : '';
  if ('expression' in target) {
    const sentence = `Stops when ${target.expression} changes.${counting}`;
    return { kind: 'data', id, sentence, accepts, watch: watchOf(target.expression, condition, compilation) };
  }
  const site = 'trigger' in target ? triggerSite(target.trigger, compilation) : lineSite(target, compilation);
  const trigger = condition
    ? accepted(withCondition(site.trigger, condition, compilation), 'In the condition: ')
    : site.trigger;
  const log = logMessage ? template(logMessage, compilation, trigger.event) : undefined;
  const sentence = (log ? site.sentence.replace(/^Stops/, 'Logs') : site.sentence) + counting;
  const common = { id, sentence, trigger, accepts, log };
  return 'trigger' in target ? { kind: 'trigger', ...common } : { kind: 'line', line: target, ...common };
}

/** Those that events raise. A deadlock is known only once the run has got past it. */
export function exceptionsOf({ assertions, instruments }: Model): Breakpoint[] {
  const on = (event: EventType): Pick<Breakpoint, 'trigger' | 'sentence'> => ({
    trigger: { text: event.name, event },
    sentence: `Stops when ${event.doc}.`,
  });
  const faults = new Map<EventType, Breakpoint>();
  for (const { part, place } of instruments) {
    const event = part.keyword === 'fault' ? (part.breakOn ?? keywords[part.keyword].breakOn) : undefined;
    // The event does not say which of several blocks raised it.
    if (event)
      faults.set(event, { kind: 'fault', ...on(event), line: faults.has(event) ? undefined : place });
  }
  return [
    ...assertions.map(({ trigger, place }): Breakpoint => {
      return { kind: 'assertion', trigger, line: place, sentence: `never ${trigger.text}` };
    }),
    { kind: 'drop', ...on(CoreEvents.packetDrop) },
    ...faults.values(),
  ];
}

function lineSite({ file, line }: Line, compilation: Compilation): Site {
  if (!compilation.trees.has(file)) throw new Refused('This file is not part of the network being debugged.');
  const site = compilation.sites.at(file, line);
  if (site) return site;
  throw new Refused(
    'Nothing happens on this line during a run. Break on a traffic, routing, router, link or probe line, ' +
      'or add a function breakpoint such as `flit.arrive`.',
  );
}

function triggerSite(text: string, compilation: Compilation): Site {
  const trigger = accepted(compileTrigger(text, compilation));
  return { trigger, sentence: `Stops when ${trigger.event.doc}.` };
}

function watchOf(expression: string, condition: string | undefined, compilation: Compilation): Watch {
  const { evaluate } = accepted(compileExpression(expression, compilation));
  const watch = { expression, read: (scope: Scope): string => valueText(evaluate(scope)) };
  if (!condition) return watch;
  const anyCycle = { text: '', event: CoreEvents.cycle };
  const { when } = accepted(withCondition(anyCycle, condition, compilation), 'In the condition: ');
  return { ...watch, when };
}

const hitTests: Readonly<Record<string, (hit: number, count: number) => boolean>> = {
  '==': (hit, count) => hit === count,
  '>': (hit, count) => hit > count,
  '>=': (hit, count) => hit >= count,
  '<': (hit, count) => hit < count,
  '<=': (hit, count) => hit <= count,
  '%': (hit, count) => hit % count === 0,
};

function hitTest(text: string): (hit: number) => boolean {
  const [, operator = '==', digits] = /^(==?|[<>]=?|%)?\s*(\d+)$/.exec(text) ?? [];
  const count = Number(digits);
  const test = hitTests[operator === '=' ? '==' : operator];
  if (digits && [1, count, count + 1].some((hit) => hit > 0 && test(hit, count)))
    return (hit) => test(hit, count);
  throw new Refused(
    `No hit matches the hit count \`${text}\`. Write \`5\` for the fifth hit, \`>= 5\`, \`< 5\`, or \`% 5\` for every fifth.`,
  );
}

/** Text with expressions in braces. */
function template(message: string, compilation: Compilation, event: EventType): (scope: Scope) => string {
  const pieces = message.split(/\{([^{}]*)\}/).map((piece, index): ((scope: Scope) => string) => {
    if (index % 2 === 0) return () => piece;
    const { type, evaluate } = accepted(compileExpression(piece, compilation, event), `In {${piece}}: `);
    const isRouter = type.kind === 'struct' && type.shape.name === 'router';
    return (scope) => {
      const value = evaluate(scope);
      // In a sentence a router stands for its name, not for the summary of its buffers.
      if (!isRouter || !(value instanceof Struct)) return valueText(value);
      return compilation.topology?.routers[value.get('id') as number].name ?? '';
    };
  });
  return (scope) => pieces.map((piece) => piece(scope)).join('');
}
