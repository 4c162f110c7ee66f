// Feeds the view from a debug session, and carries out what the user does in it.
import * as vscode from 'vscode';
import type { Frame, ViewEvents, ViewRequests } from '../debug-adapter/dap/messages.ts';
import { Latest, messageOf } from './network-panel-latest.ts';
import type { FromView, Site, ToView } from './view/protocol.ts';

const CHANGED: keyof ViewEvents = 'noc/changed';
/** During a run: at most 30 frames a second, which leaves the adapter most of its time for simulating. */
const FRAME_MS = 33;
const TIMELINE_MS = 250;
/** For this long after a stop or a walk of the stack, a change of focus or stack frame is not the user's doing. */
const SETTLE_MS = 1500;

export class DebugFeed {
  private readonly subscriptions: vscode.Disposable;
  private readonly frames = new Latest(
    () => this.sendFrame(),
    (message) => this.post({ type: 'notice', text: message, keep: true }),
  );
  private readonly jumps = new Latest(
    async () => void (await this.ask('noc/goto', { cycle: this.wantedCycle })),
    (message) => this.complain(message),
  );
  private watched: ViewRequests['noc/frame']['args'] = {};
  private wantedCycle = 0;
  private revision: number | undefined;
  private drawable = false;
  private frame: Frame | undefined;
  private frameAskedAt = 0;
  private timelineAskedAt = 0;
  private settledAt = 0;
  private scrubbedAt = 0;
  private keepKeyboard = false;
  private timer: NodeJS.Timeout | undefined;
  private disposed = false;

  constructor(
    readonly source: vscode.DebugSession,
    private readonly panel: vscode.WebviewPanel,
    private readonly postToView: (message: ToView) => void,
  ) {
    this.subscriptions = vscode.Disposable.from(
      vscode.debug.onDidReceiveDebugSessionCustomEvent(({ session, event }) => {
        if (session.id !== source.id || event !== CHANGED) return;
        // While scrubbing, the next stop may come before the view has the keyboard back.
        this.keepKeyboard = panel.active || Date.now() < this.scrubbedAt + SETTLE_MS;
        this.settledAt = Date.now() + SETTLE_MS;
        if (this.keepKeyboard && !panel.active) panel.reveal();
        this.refresh();
      }),
      vscode.debug.onDidChangeActiveStackItem(() => this.showStackFrame(Date.now() > this.settledAt)),
      // Each stop moves the keyboard to the text editor, where the next arrow key or space would land.
      panel.onDidChangeViewState(() => {
        if (panel.active || !this.keepKeyboard || Date.now() > this.settledAt) return;
        this.keepKeyboard = false;
        panel.reveal();
      }),
    );
  }

  refresh(): void {
    if (!this.disposed && this.panel.visible) this.frames.request();
  }

  dispose(): void {
    this.disposed = true;
    clearTimeout(this.timer);
    this.subscriptions.dispose();
  }

  receive(message: FromView): void {
    this.handle(message).catch((error: unknown) => this.complain(messageOf(error)));
  }

  private async handle(message: FromView): Promise<unknown> {
    switch (message.type) {
      case 'ready':
        return;
      case 'drawn':
        clearTimeout(this.timer);
        if (!this.frame?.running) return;
        this.timer = setTimeout(() => this.refresh(), this.frameAskedAt + FRAME_MS - Date.now());
        return;
      case 'watch':
        this.watched = { layer: message.layer, router: message.router };
        return this.refresh();
      case 'goto':
        this.wantedCycle = message.cycle;
        this.scrubbedAt = Date.now();
        return this.jumps.request();
      case 'select':
        return this.select(message.router);
      case 'follow':
        return this.ask('noc/follow', { packet: message.packet });
      case 'play':
        return this.ask('noc/play', { cyclesPerSecond: message.cyclesPerSecond });
      case 'pause':
        return vscode.commands.executeCommand('workbench.action.debug.pause');
      case 'triggers':
        return this.offerTriggers(message.site);
      case 'fault':
        return this.ask('noc/fault', { fault: message.fault });
      case 'toggleBreakpoint':
        return toggleBreakpoint(message.trigger);
    }
  }

  private async sendFrame(): Promise<void> {
    if (this.revision === undefined) await this.sendNetwork();
    this.frameAskedAt = Date.now();
    if (!this.drawable) return void (this.revision = undefined);
    const frame = await this.ask('noc/frame', this.watched);
    if (frame.revision !== this.revision) {
      this.revision = undefined;
      return this.refresh();
    }
    const moved = JSON.stringify(frame.focus) !== JSON.stringify(this.frame?.focus);
    this.frame = frame;
    this.post({ type: 'frame', frame });
    if (moved) this.showStackFrame(false);
    if (frame.running && Date.now() - this.timelineAskedAt < TIMELINE_MS) return;
    this.timelineAskedAt = Date.now();
    this.post({ type: 'timeline', timeline: await this.ask('noc/timeline', {}) });
  }

  private async sendNetwork(): Promise<void> {
    const { revision, drawing, layers } = await this.ask('noc/network', {});
    this.revision = revision;
    this.drawable = !('reason' in drawing);
    this.watched = {};
    this.frame = undefined;
    if ('reason' in drawing) this.post({ type: 'notice', text: drawing.reason, keep: false });
    else this.post({ type: 'network', title: this.source.name, drawing, layers });
  }

  private get activeFrameId(): number | undefined {
    const item = vscode.debug.activeStackItem;
    return item instanceof vscode.DebugStackFrame && item.session.id === this.source.id
      ? item.frameId
      : undefined;
  }

  private showStackFrame(byUser: boolean): void {
    const hop = this.frame?.focus?.path.find(({ frameId }) => frameId === this.activeFrameId);
    this.post({ type: 'stackFrame', router: hop?.router, byUser });
  }

  /** Chooses the router's frame in the call stack; for a router off the focused packet's path, the network's. */
  private async select(router: number): Promise<void> {
    await this.ask('noc/select', { router });
    const stack = this.frame?.focus?.path.toReversed() ?? [];
    if (this.frame?.running || stack.length === 0) return;
    const depthOf = (index: number): number => (index < 0 ? stack.length : index);
    const from = depthOf(stack.findIndex(({ frameId }) => frameId === this.activeFrameId));
    const to = depthOf(stack.findIndex((hop) => hop.router === router));
    if (to === from) return;
    // The editor has no way to choose a frame but to walk there.
    const walk =
      to === stack.length ? ['Bottom'] : Array<string>(Math.abs(to - from)).fill(to > from ? 'Down' : 'Up');
    for (const step of walk) {
      this.settledAt = Date.now() + SETTLE_MS;
      await vscode.commands.executeCommand(`workbench.action.debug.callStack${step}`);
    }
    this.panel.reveal();
  }

  private async offerTriggers(site: Site): Promise<void> {
    const { triggers, faults } = await this.ask('noc/triggers', site);
    const marked = triggers.map((offer) => ({ ...offer, set: breakpointsOn(offer.trigger).length > 0 }));
    this.post({ type: 'triggers', triggers: marked, faults });
  }

  private post(message: ToView): void {
    if (!this.disposed) this.postToView(message);
  }

  private complain(message: string): void {
    if (!this.disposed) vscode.window.setStatusBarMessage(message, 5000);
  }

  private async ask<C extends keyof ViewRequests>(
    command: C,
    args: ViewRequests[C]['args'],
  ): Promise<ViewRequests[C]['body']> {
    return (await this.source.customRequest(command, args)) as ViewRequests[C]['body'];
  }
}

function breakpointsOn(trigger: string): vscode.Breakpoint[] {
  return vscode.debug.breakpoints.filter(
    (it) => it instanceof vscode.FunctionBreakpoint && it.functionName === trigger,
  );
}

function toggleBreakpoint(trigger: string): void {
  const existing = breakpointsOn(trigger);
  if (existing.length > 0) vscode.debug.removeBreakpoints(existing);
  else vscode.debug.addBreakpoints([new vscode.FunctionBreakpoint(trigger)]);
}
