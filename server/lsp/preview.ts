// The requests of the network view.
import { drawingOf } from '../../simulator/drawing.ts';
import { selectedOn } from '../language/editor/index.ts';
import { isError } from '../language/index.ts';
import type { PreviewRequests } from './messages.ts';
import type { Session } from './session.ts';

export function servePreview(session: Session): void {
  const on = <Method extends keyof PreviewRequests>(
    method: Method,
    answer: (params: PreviewRequests[Method]['params']) => PreviewRequests[Method]['result'],
  ): unknown => session.connection.onRequest<unknown, unknown>(method, answer);

  on('noc/preview', ({ uri }) => {
    const compilation = session.fileOf(uri)?.compilation;
    if (!compilation) return { reason: 'The file cannot be read.' };
    const { topology, diagnostics, blocks } = compilation;
    if (!topology) {
      const line = blocks.find(({ keyword }) => keyword.role === 'topology')?.block?.place?.line ?? 0;
      const errors = diagnostics.filter(isError);
      const error = errors.find(({ place }) => place.line >= line) ?? errors.at(0);
      return { reason: error ? `Line ${error.place.line}: ${error.message}` : 'The file has no topology.' };
    }
    const drawing = drawingOf(topology, compilation.model);
    if ('reason' in drawing) return drawing;
    return { drawing, dependencyCycle: session.analyses.of(compilation)?.dependencyCycle };
  });

  on('noc/selection', ({ uri, line }) => {
    const file = session.fileOf(uri);
    return (file && selectedOn(file, line + 1)) ?? null;
  });
}
