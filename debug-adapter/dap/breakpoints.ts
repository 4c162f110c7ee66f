// The client's breakpoints. They may come before the launch, and they outlast a restart.
import type { DebugProtocol } from '@vscode/debugprotocol';
import { existsSync, realpathSync } from 'node:fs';
import { nodeHost } from '../../server/files/host.ts';
import { type Compilation, compile } from '../../server/language/index.ts';
import {
  type Breakpoint,
  breakpointOf,
  type BreakpointRequest,
  type ExceptionFilter,
  exceptionFilters,
} from '../engine/breakpoints.ts';
import type { Debugger } from '../engine/debugger.ts';
import { Refused } from '../engine/job.ts';
import type { Client } from './client.ts';

type Request = Omit<BreakpointRequest, 'id'>;
type Answer = { breakpoints: DebugProtocol.Breakpoint[] };

interface Entry {
  readonly request: BreakpointRequest;
  /** Its request without the id. One that is sent again keeps its id and its count of hits. */
  readonly key: string;
  breakpoint?: Breakpoint;
  state: DebugProtocol.Breakpoint;
}

const filterNames = Object.keys(exceptionFilters) as ExceptionFilter[];

export class Breakpoints {
  /** Each request replaces one group: those of a file, the function breakpoints, or the data breakpoints. */
  private readonly groups = new Map<string, Entry[]>();
  private filters = filterNames.filter((name) => exceptionFilters[name].byDefault);
  private session: Debugger | undefined;
  private lastId = 0;

  constructor(private readonly client: Client) {}

  /** Checks them all against a newly loaded file, and tells the client what has changed. */
  attach(session: Debugger): void {
    this.session = session;
    for (const entry of [...this.groups.values()].flat()) {
      const before = JSON.stringify(entry.state);
      Object.assign(entry, this.check(entry.request, session.compilation));
      if (JSON.stringify(entry.state) === before) continue;
      this.client.notify('breakpoint', { reason: 'changed', breakpoint: entry.state });
    }
    this.arm();
  }

  detach(): void {
    this.session = undefined;
  }

  setLines({ source, breakpoints, lines = [] }: DebugProtocol.SetBreakpointsArguments): Answer {
    const file = this.client.fileOf(source.path ?? source.name ?? '');
    const given = breakpoints ?? lines.map((line): DebugProtocol.SourceBreakpoint => ({ line }));
    const requests = given.map(({ line, condition, hitCondition, logMessage }) => {
      return {
        target: { file, line: line + 1 - this.client.firstLine },
        condition,
        hitCondition,
        logMessage,
      };
    });
    // Before the launch, a file that stands on its own can already answer for its breakpoints.
    const alone = this.session || given.length === 0 ? undefined : compile(file, nodeHost);
    return this.replace(`file ${file}`, requests, alone?.model && alone);
  }

  setFunctions({ breakpoints }: DebugProtocol.SetFunctionBreakpointsArguments): Answer {
    return this.replace(
      'functions',
      breakpoints.map(({ name, condition, hitCondition }) => ({
        target: { trigger: name },
        condition,
        hitCondition,
      })),
    );
  }

  setData({ breakpoints }: DebugProtocol.SetDataBreakpointsArguments): Answer {
    return this.replace(
      'data',
      breakpoints.map(({ dataId, condition, hitCondition }) => ({
        target: { expression: dataId },
        condition,
        hitCondition,
      })),
    );
  }

  setExceptions({ filters }: DebugProtocol.SetExceptionBreakpointsArguments): Answer {
    this.filters = filterNames.filter((name) => filters.includes(name));
    this.arm();
    const unknown = { verified: false, message: `The filters are ${filterNames.join(', ')}.` };
    return {
      breakpoints: filters.map((name) =>
        Object.hasOwn(exceptionFilters, name) ? { verified: true } : unknown,
      ),
    };
  }

  private replace(
    group: string,
    requests: readonly Request[],
    compilation = this.session?.compilation,
  ): Answer {
    const earlier = new Map(this.groups.get(group)?.map((entry) => [entry.key, entry]));
    const entries = requests.map((it): Entry => {
      const key = JSON.stringify(it);
      const kept = earlier.get(key);
      earlier.delete(key);
      if (kept) return kept;
      const request = { ...it, id: ++this.lastId };
      return { request, key, ...this.check(request, compilation) };
    });
    this.groups.set(group, entries);
    this.arm();
    return { breakpoints: entries.map(({ state }) => state) };
  }

  private check(request: BreakpointRequest, compilation?: Compilation): Pick<Entry, 'breakpoint' | 'state'> {
    const { id, target } = request;
    const common = { id, ...('file' in target && this.client.locate(target)) };
    const unverified = (
      message: string,
      reason: 'pending' | 'failed',
    ): Pick<Entry, 'breakpoint' | 'state'> => ({
      breakpoint: undefined,
      state: { ...common, verified: false, message, reason },
    });
    if (!compilation) return unverified('It is checked when the network is loaded.', 'pending');
    try {
      const known = 'file' in target ? { ...target, file: nameIn(compilation, target.file) } : target;
      const breakpoint = breakpointOf({ ...request, target: known }, compilation);
      return { breakpoint, state: { ...common, verified: true, message: breakpoint.sentence } };
    } catch (error) {
      if (error instanceof Refused) return unverified(error.message, 'failed');
      throw error;
    }
  }

  private arm(): void {
    const breakpoints = [...this.groups.values()].flat().flatMap(({ breakpoint }) => breakpoint ?? []);
    this.session?.arm(breakpoints, this.filters);
  }
}

/** The client may reach a file through a link, or spell its drive in another case. */
function nameIn({ trees }: Compilation, file: string): string {
  const real = (path: string): string => (existsSync(path) ? realpathSync.native(path) : path);
  return trees.has(file) ? file : ([...trees.keys()].find((path) => real(path) === real(file)) ?? file);
}
