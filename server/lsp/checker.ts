// Publishes diagnostics: the checker's after each edit, and the analyses' when they have finished.
import { type Diagnostic, DiagnosticSeverity, DiagnosticTag } from 'vscode-languageserver/node';
import { type CheckedFile, type Problem, problemsOf } from '../language/editor/index.ts';
import type { Compilation } from '../language/index.ts';
import { rangeOf } from './convert.ts';
import type { Session } from './session.ts';

const SEVERITIES = {
  error: DiagnosticSeverity.Error,
  warning: DiagnosticSeverity.Warning,
  hint: DiagnosticSeverity.Hint,
} as const;
const WITHOUT_EFFECT = ['unused-param', 'no-effect', 'duplicate-include'];

export class Checker {
  private readonly stale = new Set<string>();
  private timer?: NodeJS.Timeout;

  constructor(private readonly session: Session) {}

  schedule(paths: readonly string[]): void {
    for (const path of paths) this.stale.add(path);
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.check(), 0);
  }

  forget(path: string): void {
    this.stale.delete(path);
  }

  analysisOf(compilation: Compilation): { figures: []; dependencyCycle?: undefined } | undefined {
    return compilation && undefined;
  }

  problemsOf(file: CheckedFile): Problem[] {
    return problemsOf(file, [], (it) => this.session.workspace.isUsedElsewhere(it));
  }

  private check(): void {
    const { workspace, connection, watcher } = this.session;
    for (const path of this.stale) {
      const file = workspace.fileOf(path);
      const diagnostics = file ? this.problemsOf(file).map((it) => this.diagnosticOf(it)) : [];
      void connection.sendDiagnostics({ uri: this.session.uriOf(path), version: this.session.versionOf(path), diagnostics });
    }
    this.stale.clear();
    watcher.watch(workspace.dependencies());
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
