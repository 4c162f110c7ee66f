// The requests that read a stop: the stack, its scopes and their variables.
import type { DebugProtocol } from '@vscode/debugprotocol';
import { compileExpression, type Completion } from '../../server/language/index.ts';
import { isException } from '../engine/breakpoints.ts';
import { completions, lasting } from '../engine/console.ts';
import type { Debugger } from '../engine/debugger.ts';
import { type Job, Refused } from '../engine/job.ts';
import { hitText, scopesOf } from '../engine/scopes.ts';
import { type Frame, stackOf } from '../engine/stack.ts';
import { allOf, type Children, type Variable } from '../engine/variables.ts';
import type { Client } from './client.ts';

const completionTypes: Record<Completion['kind'], DebugProtocol.CompletionItemType> = {
  field: 'field',
  param: 'variable',
  function: 'function',
  value: 'value',
  unit: 'unit',
  event: 'value',
  keyword: 'keyword',
};

export class Inspection {
  private readonly handles = new Map<number, Children>();
  /** References are never used twice, so that a stale one cannot name something else. */
  private lastReference = 0;
  private handlesCycle = -1;

  constructor(
    private readonly session: Debugger,
    private readonly client: Client,
  ) {}

  *frame(id?: number): Job<Frame> {
    const frames = yield* stackOf(this.session);
    return frames.find((frame) => frame.id === id) ?? frames[0];
  }

  *stackTrace({
    startFrame = 0,
    levels,
  }: DebugProtocol.StackTraceArguments): Job<DebugProtocol.StackTraceResponse['body']> {
    const frames = yield* stackOf(this.session);
    const stackFrames = frames
      .slice(startFrame, levels ? startFrame + levels : undefined)
      .map(({ id, name, line }) => ({
        id,
        name,
        ...this.client.locate(line),
        column: this.client.firstColumn,
      }));
    return { stackFrames, totalFrames: frames.length };
  }

  *scopes({ frameId }: DebugProtocol.ScopesArguments): Job<DebugProtocol.ScopesResponse['body']> {
    const scopes = scopesOf(this.session, yield* this.frame(frameId));
    return {
      scopes: scopes.map(({ name, children }) => ({ name, expensive: false, ...this.reference(children) })),
    };
  }

  variables({
    variablesReference,
    filter,
    start,
    count,
  }: DebugProtocol.VariablesArguments): DebugProtocol.VariablesResponse['body'] {
    const children = this.live().get(variablesReference);
    if (!children || (filter && (filter === 'indexed') !== children.indexed)) return { variables: [] };
    return {
      variables: allOf(children, start, count || undefined).map((variable) => ({
        name: variable.name,
        value: variable.value,
        evaluateName:
          variable.expression ?? (variable.packet === undefined ? undefined : `packet(${variable.packet})`),
        ...(this.client.abilities.supportsVariableType && { type: variable.doc }),
        ...(variable.packet !== undefined && { __vscodeVariableMenuContext: 'packet' }),
        presentationHint: { attributes: ['readOnly'] },
        ...this.reference(variable.children),
      })),
    };
  }

  result({ value, children }: Variable): DebugProtocol.EvaluateResponse['body'] {
    return { result: value, ...this.reference(children) };
  }

  *dataBreakpointInfo({
    variablesReference,
    name,
    frameId,
  }: DebugProtocol.DataBreakpointInfoArguments): Job<DebugProtocol.DataBreakpointInfoResponse['body']> {
    const children = variablesReference ? this.live().get(variablesReference) : undefined;
    const row = children && allOf(children).find((it) => it.name === name);
    const expression = variablesReference
      ? (row?.watch ?? row?.expression)
      : lasting(this.session, name, yield* this.frame(frameId));
    if (!expression) return { dataId: null, description: 'This tells what has happened, and cannot change.' };
    const { error } = compileExpression(expression, this.session.compilation);
    if (error) return { dataId: null, description: error.message };
    return { dataId: expression, description: expression, accessTypes: ['write'], canPersist: true };
  }

  completions({
    text,
    line,
    column,
  }: DebugProtocol.CompletionsArguments): DebugProtocol.CompletionsResponse['body'] {
    const { firstLine, firstColumn } = this.client;
    const typed = (text.split('\n').at((line ?? firstLine) - firstLine) ?? '').slice(0, column - firstColumn);
    const { start, items } = completions(this.session, typed);
    const replaced = { start: start + firstColumn, length: typed.length - start };
    return {
      targets: items.map(({ label, kind, detail, doc }) => ({
        label,
        type: completionTypes[kind],
        detail: detail ?? doc,
        ...replaced,
      })),
    };
  }

  exceptionInfo(): DebugProtocol.ExceptionInfoResponse['body'] {
    const { stop, model } = this.session;
    const hits = stop.hits.list.filter(({ breakpoint }) => isException(breakpoint));
    if (hits.length === 0) throw new Refused('The run has not stopped on an exception.');
    // An editor shows this on top of the file, so a deadlock's long account is left to the console.
    const description = hits.map((hit) => hitText(hit, model)).join('\n');
    return { exceptionId: hits[0].breakpoint.kind, description, breakMode: 'always' };
  }

  /** Variables are views of the state, which hold until it moves. */
  private live(): Map<number, Children> {
    const { cycle } = this.session.simulation;
    if (cycle !== this.handlesCycle) this.handles.clear();
    this.handlesCycle = cycle;
    return this.handles;
  }

  private reference(children?: Children): { variablesReference: number; indexedVariables?: number } {
    if (!children) return { variablesReference: 0 };
    this.live().set(++this.lastReference, children);
    return {
      variablesReference: this.lastReference,
      ...(children.indexed && { indexedVariables: children.size }),
    };
  }
}
