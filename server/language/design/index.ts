// Turns what the static analyses find into diagnostics and figures, each at its place in the text.
import { cutOff } from '../../../simulator/analysis/cut-off.ts';
import { type Bounds, boundsFrom, examine } from '../../../simulator/analysis/index.ts';
import { remediesFor } from '../../../simulator/analysis/remedies.ts';
import { analysisLimits } from '../../../simulator/analysis/survey.ts';
import type { Work } from '../../../simulator/analysis/work.ts';
import type { Code } from '../codes.ts';
import type { Compilation } from '../compile.ts';
import type { Diagnostic } from '../diagnostics.ts';
import { bufferDiagnostics, overloadDiagnostics } from './capacity.ts';
import { cutOffDiagnostics } from './cut-off.ts';
import { deadlockDiagnostic, type DependencyCycle, dependencyCycle } from './deadlock.ts';
import { type Figure, figuresOf } from './figures.ts';
import { flowBoundFigures } from './flow-bounds.ts';
import { routeDiagnostic } from './routes.ts';
import { type Design, placeFor } from './wording.ts';

export { finish } from '../../../simulator/analysis/work.ts';
export type { Bounds, DependencyCycle, Figure };

export interface Analysis {
  /** Beyond those of the compilation. */
  readonly diagnostics: readonly Diagnostic[];
  readonly dependencyCycle?: DependencyCycle;
  readonly figures: readonly Figure[];
  /** Missing where the file has errors. */
  readonly bounds?: Bounds;
}

/** Yields every few milliseconds. To cancel it, stop asking for more. */
export function* analyse(compilation: Compilation): Work<Analysis> {
  const { model } = compilation;
  if (!model) return { diagnostics: [], figures: [] };
  const design: Design = { ...compilation, model };
  const findings = yield* examine(model);
  const bounds = boundsFrom(model, findings);
  if (!findings) return { ...tooLarge(design), bounds };

  const { offered, badRoutes, deadlock, load } = findings;
  const diagnostics = badRoutes.map((route) => routeDiagnostic(design, route));
  // A loop is a dependency cycle too, and one message about it is enough.
  const risk =
    deadlock.safe || badRoutes.some(({ kind, used }) => kind === 'routing-loop' && (used || !deadlock.used))
      ? undefined
      : deadlock;
  if (risk) diagnostics.push(deadlockDiagnostic(design, risk, yield* remediesFor(model, findings, risk)));
  if (load) diagnostics.push(...overloadDiagnostics(design, offered, load));
  const severed = yield* cutOff(model, findings.survey.dependencies);
  diagnostics.push(...bufferDiagnostics(design), ...cutOffDiagnostics(design, severed));
  return {
    diagnostics,
    dependencyCycle: risk && dependencyCycle(model, risk),
    figures: [...flowBoundFigures(design), ...figuresOf(design, findings)],
    bounds,
  };
}

function tooLarge(design: Design): Analysis {
  const { topology, topologyBlock } = design.model;
  const why =
    topology.nodes.length > analysisLimits.nodes
      ? `it has ${topology.nodes.length} nodes, and the limit is ${analysisLimits.nodes}`
      : 'its routing has too many routes to follow';
  const message = `This network is too large to analyse: ${why}. It can be run, but is not checked for deadlock, missing routes or overload. Check a smaller one of the same design.`;
  const place = placeFor(design, topologyBlock);
  return {
    diagnostics: [{ severity: 'hint', code: 'not-analysed' satisfies Code, message, place }],
    figures: [{ place, label: 'too large to analyse', doc: message }],
  };
}
