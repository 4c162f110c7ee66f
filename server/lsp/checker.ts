// Publishes diagnostics: the checker's after each edit, and the analyses' when they have finished.
import { type Diagnostic, DiagnosticSeverity, DiagnosticTag } from 'vscode-languageserver/node';
import { type CheckedFile, type Problem, problemsOf } from '../language/editor/index.ts';
import { textLimits } from '../language/index.ts';
import { rangeOf } from './convert.ts';
import type { Session } from './session.ts';

const SEVERITIES = {
  error: DiagnosticSeverity.Error,
  warning: DiagnosticSeverity.Warning,
  hint: DiagnosticSeverity.Hint,
} as const;
const WITHOUT_EFFECT = ['unused-param', 'no-effect', 'duplicate-include'];

/** A check that takes longer waits for a pause in the typing. */
const SLOW_MS = 100;
const LONGEST_PAUSE_MS = 1000;
/** What came from the analyses stays on show for so long after an edit, so that it does not blink. */
const GRACE_MS = 300;

export class Checker {
  private readonly stale = new Set<string>();
  /** The files whose published diagnostics include some from the analyses. */
  private readonly analysed = new Set<string>();
  /** Whether a stale file is so through another file, which the client cannot know. */
  private indirect = false;
  private timer?: NodeJS.Timeout;
  private pause = 0;

  constructor(private readonly session: Session) {}

  /** Of a long file the syntax errors are shown at once, and the rest at a pause in the typing. */
  schedule(paths: readonly string[], edited?: string): void {
    for (const path of paths) {
      this.stale.add(path);
      this.session.analyses.cancel(path);
      this.indirect ||= path !== edited;
    }
    const long = edited === undefined ? undefined : this.session.workspace.uncheckedLongFile(edited);
    if (long?.diagnostics.length)
      void this.send(long.source.path, long.diagnostics.slice(0, textLimits.diagnostics));
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.checkStale(), Math.max(this.pause, long ? SLOW_MS : 0));
  }

  forget(path: string): void {
    this.stale.delete(path);
    this.analysed.delete(path);
    this.session.analyses.cancel(path);
  }

  /** Waits a moment for the file's analysis. */
  async settle(path: string): Promise<void> {
    if (this.stale.has(path)) this.checkStale();
    await this.session.analyses.wait(path, GRACE_MS);
  }

  problemsOf(file: CheckedFile): Problem[] {
    const { analyses, workspace } = this.session;
    const further = analyses.of(file.compilation)?.diagnostics ?? [];
    return problemsOf(file, further, (it) => workspace.isUsedElsewhere(it));
  }

  private checkStale(): void {
    const start = performance.now();
    for (const path of this.stale) this.check(path).catch((error) => this.session.log(error));
    if (this.stale.size > 0) {
      const took = performance.now() - start;
      this.pause = took > SLOW_MS ? Math.min(took, LONGEST_PAUSE_MS) : 0;
    }
    this.stale.clear();
    if (this.indirect) this.refresh('inlayHint', 'semanticTokens', 'codeLens');
    this.indirect = false;
  }

  private async check(path: string): Promise<void> {
    const { workspace, analyses } = this.session;
    const file = workspace.fileOf(path);
    if (!file) return;
    if (!file.compilation.model || analyses.of(file.compilation)) return this.publish(path, file);
    const finished = analyses.start(path, file.compilation);
    if (this.analysed.has(path)) await analyses.wait(path, GRACE_MS);
    if (analyses.isRunning(path, file.compilation)) void this.publish(path, file);
    if (!(await finished)) return;
    this.refresh('inlayHint');
    await this.publish(path, file);
  }

  private publish(path: string, file: CheckedFile): Promise<void> {
    const { session } = this;
    if (session.analyses.of(file.compilation)?.diagnostics.length) this.analysed.add(path);
    else this.analysed.delete(path);
    return this.send(path, this.problemsOf(file));
  }

  private send(path: string, problems: readonly Problem[]): Promise<void> {
    const { session } = this;
    return session.connection.sendDiagnostics({
      uri: session.uriOf(path),
      version: session.versionOf(path),
      diagnostics: problems.map((it) => this.diagnosticOf(it)),
    });
  }

  private refresh(...features: ('inlayHint' | 'semanticTokens' | 'codeLens')[]): void {
    const { client, connection } = this.session;
    for (const feature of features.filter((it) => client.workspace?.[it]?.refreshSupport))
      connection.sendRequest(`workspace/${feature}/refresh`).catch((error) => this.session.log(error));
  }

  diagnosticOf({ severity, code, message, place, causes }: Problem): Diagnostic {
    const can = this.session.client.textDocument?.publishDiagnostics;
    const related = can?.relatedInformation ? causes : undefined;
    const faded = can?.tagSupport && !causes && WITHOUT_EFFECT.includes(code);
    return {
      range: rangeOf(place),
      severity: SEVERITIES[severity],
      source: 'noc',
      code,
      message,
      tags: faded ? [DiagnosticTag.Unnecessary] : undefined,
      relatedInformation: related?.map((it) => ({
        location: this.session.locationOf(it.place),
        message: it.message,
      })),
    };
  }
}
