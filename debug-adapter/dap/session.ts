// Translates between the Debug Adapter Protocol and the engine.
import { DebugSession, Event, Response } from '@vscode/debugadapter';
import type { DebugProtocol } from '@vscode/debugprotocol';
import type { Compilation } from '../../server/language/index.ts';
import type { Model } from '../../simulator/model.ts';
import { exceptionFilters } from '../engine/breakpoints.ts';
import { evaluate, execute } from '../engine/console.ts';
import { Debugger, type Stop } from '../engine/debugger.ts';
import { faultLine } from '../engine/interventions.ts';
import { type Job, Refused, Task } from '../engine/job.ts';
import { Breakpoints } from './breakpoints.ts';
import { Client } from './client.ts';
import { Driver, THREAD } from './driver.ts';
import { Inspection } from './inspection.ts';
import { type LaunchArguments, LaunchRefused, load, sameText, withFaults } from './launch.ts';
import type { ViewEvents, ViewRequests } from './messages.ts';
import { checkedRouter, frameOf, networkOf, offersAt, timelineOf } from './view.ts';

const capabilities: DebugProtocol.Capabilities = {
  supportsConfigurationDoneRequest: true,
  supportsFunctionBreakpoints: true,
  supportsConditionalBreakpoints: true,
  supportsHitConditionalBreakpoints: true,
  supportsLogPoints: true,
  supportsDataBreakpoints: true,
  supportsStepBack: true,
  supportsRestartRequest: true,
  supportsEvaluateForHovers: true,
  supportsExceptionInfoRequest: true,
  supportsCompletionsRequest: true,
  completionTriggerCharacters: ['.'],
  exceptionBreakpointFilters: Object.entries(exceptionFilters).map(([filter, { label, doc, byDefault }]) => ({
    filter,
    label,
    description: doc,
    default: byDefault,
  })),
};

/** One launch, or restart. */
interface Run {
  readonly launch: LaunchArguments;
  /** Without the faults added since. */
  readonly launched: Compilation;
  readonly revision: number;
  readonly session: Debugger;
  readonly driver: Driver;
  readonly inspection: Inspection;
}

/** Answers a request. What follows the answer, such as a `stopped` event, must come after the call. */
type Respond = (body?: object) => void;
/** It returns a job where it may take long. */
type Handler<Arguments> = (args: Arguments, respond: Respond) => Job<unknown> | void;

export class Session extends DebugSession {
  private readonly client = new Client((event, body) => this.sendEvent(new Event(event, body)));
  private readonly breakpoints = new Breakpoints(this.client);
  private current: Run | undefined;
  private configured = false;
  private viewing = false;

  private readonly handlers: Readonly<Record<string, Handler<never>>> = {
    initialize: (args: DebugProtocol.InitializeRequestArguments, respond) => {
      this.client.abilities = args;
      respond(capabilities);
      this.client.notify('initialized');
    },
    launch: (args: LaunchArguments, respond) => this.launch(args, respond),
    configurationDone: (_, respond) => {
      respond();
      if (!this.configured && this.current && !this.current.launch.noDebug) this.begin();
      this.configured = true;
    },
    restart: (args: { arguments?: LaunchArguments }, respond) => this.restart(args.arguments, respond),
    disconnect: (_, respond) => {
      this.current?.driver.abandon();
      respond();
      this.shutdown();
    },

    setBreakpoints: (args, respond) => respond(this.breakpoints.setLines(args)),
    setFunctionBreakpoints: (args, respond) => respond(this.breakpoints.setFunctions(args)),
    setDataBreakpoints: (args, respond) => respond(this.breakpoints.setData(args)),
    setExceptionBreakpoints: (args, respond) => respond(this.breakpoints.setExceptions(args)),

    continue: (_, respond) => {
      const { session, driver } = this.run;
      respond({ allThreadsContinued: true });
      if (session.stop.reason === 'end' && !driver.running) driver.exit();
      else driver.move(session.continue());
    },
    next: this.moving((session) => session.step(1)),
    stepBack: this.moving((session) => session.step(-1)),
    stepIn: this.moving((session) => session.stepInto()),
    stepOut: this.moving((session) => session.stepOut()),
    reverseContinue: this.moving((session) => session.reverse()),
    pause: (_, respond) => {
      const { driver } = this.run;
      respond();
      driver.pause();
    },

    threads: (_, respond) => respond({ threads: [{ id: THREAD, name: 'Simulation' }] }),
    stackTrace: (args, respond) => answer(this.run.inspection.stackTrace(args), respond),
    scopes: (args, respond) => answer(this.run.inspection.scopes(args), respond),
    variables: (args, respond) => respond(this.run.inspection.variables(args)),
    evaluate: (args, respond) => this.evaluate(args, respond),
    completions: (args, respond) => respond(this.run.inspection.completions(args)),
    exceptionInfo: (_, respond) => respond(this.run.inspection.exceptionInfo()),
    dataBreakpointInfo: (args, respond) => answer(this.run.inspection.dataBreakpointInfo(args), respond),
    ...this.viewHandlers(),
  };

  private get run(): Run {
    if (!this.current) throw new Refused('No network has been launched.');
    return this.current;
  }

  protected override dispatchRequest(request: DebugProtocol.Request): void {
    const { command } = request;
    const response: DebugProtocol.Response = new Response(request);
    const respond: Respond = (body) => this.sendResponse(Object.assign(response, { body }));
    const failed = (error: unknown): void => this.refuse(response, error);
    try {
      if (!Object.hasOwn(this.handlers, command))
        throw new Refused(`The request \`${command}\` is not supported.`);
      const job = this.handlers[command]((request.arguments ?? {}) as never, respond);
      if (job) new Task(job, { done: () => undefined, failed }).start();
    } catch (error) {
      failed(error);
    }
  }

  private refuse(response: DebugProtocol.Response, error: unknown): void {
    const { message: cause } = error as Error;
    const message = error instanceof Refused ? cause : `\`${response.command}\` failed: ${cause}`;
    if (response.seq > 0) return this.client.print(message, 'stderr');
    const place = error instanceof LaunchRefused ? error.place : undefined;
    const variables = place && { path: place.file, line: String(place.line), column: String(place.column) };
    const details = { id: 1, format: message, variables, showUser: error instanceof LaunchRefused };
    this.sendResponse(Object.assign(response, { success: false, message, body: { error: details } }));
  }

  private moving(move: (session: Debugger) => Job<Stop>): Handler<never> {
    return (_, respond) => {
      const { session, driver } = this.run;
      respond();
      driver.move(move(session));
    };
  }

  private launch(launch: LaunchArguments, respond: Respond): void {
    const loaded = load(launch, this.client);
    this.open(launch, loaded.compilation, loaded, [], respond);
    if (this.configured || launch.noDebug) this.begin();
  }

  private open(
    launch: LaunchArguments,
    launched: Compilation,
    { compilation, model }: { compilation: Compilation; model: Model },
    faults: readonly string[],
    opened?: () => void,
  ): void {
    const { client } = this;
    const session = new Debugger(compilation, model, {
      memory: launch.noDebug ? 0 : launch.checkpointMemory,
      log: (text, line) => client.print(text, 'console', line),
      faults,
    });
    this.current?.driver.abandon();
    this.current = {
      launch,
      launched,
      revision: (this.current?.revision ?? 0) + 1,
      session,
      driver: new Driver(
        session,
        client,
        () => this.viewing && client.notify('noc/changed' satisfies keyof ViewEvents, {}),
      ),
      inspection: new Inspection(session, client),
    };
    opened?.();
    if (launch.noDebug) this.breakpoints.detach();
    else this.breakpoints.attach(session);
  }

  /** Replays the run up to the present with one more fault in its file. */
  private addFault(line: string, done: () => void): void {
    const { launch, launched, session: before } = this.run;
    const faults = [...before.faults, line];
    this.open(launch, launched, withFaults(launch, launched, faults, this.client), faults);
    const { session, driver } = this.run;
    Object.assign(session, { focus: before.focus, selected: before.selected });
    driver.moveUnasked(session.goto(before.simulation.cycle), done);
  }

  private begin(): void {
    const { launch, revision, session, driver } = this.run;
    if (launch.noDebug) driver.runThrough();
    else {
      const move = launch.stopOnEntry ? session.enter() : session.continue();
      // After a restart, the client still shows the old stop.
      if (revision > 1) driver.moveUnasked(move);
      else driver.move(move);
    }
  }

  private restart(launch: LaunchArguments | undefined, respond: Respond): void {
    const before = this.run;
    const previousCycle = before.session.simulation.cycle;
    this.launch(launch ?? before.launch, () => {
      respond();
      const { session, launch } = this.run;
      if (launch.noDebug || previousCycle <= 0 || sameText(session.compilation, before.launched)) return;
      this.client.print(
        `Restarted with your changes. \`goto ${previousCycle}\` runs to where you were.`,
        'console',
      );
      this.client.notify('flitscope/restarted', { previousCycle });
    });
  }

  private *evaluate(
    { expression, frameId, context }: DebugProtocol.EvaluateArguments,
    respond: Respond,
  ): Job<void> {
    const { session, driver, inspection } = this.run;
    if (typeof expression !== 'string') throw new Refused('The request needs an `expression`.');
    const frame = (): ReturnType<Inspection['frame']> => inspection.frame(frameId);
    // A watch is evaluated at every stop, so it must not be a command.
    const reply =
      context === undefined || context === 'repl'
        ? yield* execute(session, expression, frame)
        : { variable: evaluate(session, expression, yield* frame()) };
    const say = (result: string): void => respond({ result, variablesReference: 0 });
    if ('variable' in reply) respond(inspection.result(reply.variable));
    else if ('move' in reply) driver.moveUnasked(reply.move, ({ cycle }) => say(`At cycle ${cycle}.`));
    else if ('fault' in reply) this.addFault(reply.fault, () => say(reply.fault));
    else {
      say(reply.text);
      if (reply.refocused) driver.refresh('stacks');
    }
  }

  private viewHandlers(): { [C in keyof ViewRequests]: Handler<ViewRequests[C]['args']> } {
    return {
      'noc/network': (_, respond) => {
        this.viewing = true;
        respond(networkOf(this.run.session, this.run.revision));
      },
      'noc/frame': (args, respond) => {
        const { session, driver, revision } = this.run;
        return answer(frameOf(session, args, driver.running), (frame) => respond({ ...frame, revision }));
      },
      'noc/timeline': (_, respond) => respond(timelineOf(this.run.session)),
      'noc/goto': ({ cycle }, respond) => {
        const { session, driver } = this.run;
        if (!Number.isSafeInteger(cycle) || cycle < 0) throw new Refused(`There is no cycle ${cycle}.`);
        driver.moveUnasked(session.goto(cycle), () => respond({}));
      },
      'noc/follow': ({ packet }, respond) => {
        const { session, driver } = this.run;
        return answer(session.follow(packet), () => {
          respond({});
          driver.refresh('stacks');
        });
      },
      'noc/select': ({ router }, respond) => {
        const { session, driver } = this.run;
        session.selected = checkedRouter(session, router);
        respond({});
        driver.refresh('variables');
      },
      'noc/play': ({ cyclesPerSecond }, respond) => {
        const { session, driver } = this.run;
        if (!(cyclesPerSecond > 0)) throw new Refused('The speed must be above 0.');
        session.pace = cyclesPerSecond;
        respond({});
        if (!driver.running) driver.moveUnasked(session.continue());
      },
      'noc/triggers': (site, respond) => respond(offersAt(this.run.session, site)),
      'noc/fault': ({ fault }, respond) => {
        const line = faultLine(this.run.session, fault);
        this.addFault(line, () => {
          this.client.print(line, 'console');
          respond({});
        });
      },
    };
  }
}

function* answer<T>(job: Job<T>, respond: (body: T) => void): Job<void> {
  respond(yield* job);
}
