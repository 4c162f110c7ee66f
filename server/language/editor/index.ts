// What an editor shows, as pure functions of a compilation. Nothing here knows a protocol, a disk or a part by name.
export { abridged } from './abridge.ts';
export { complete } from './complete.ts';
export type { CheckedFile } from './file.ts';
export { format } from './format.ts';
export { highlights, roles } from './highlight.ts';
export { hints } from './hints.ts';
export { hover } from './hover.ts';
export { type Entry, folds, outline } from './outline.ts';
export { type Problem, problemsOf } from './problems.ts';
export { reparse } from './reparse.ts';
export { selectedOn } from './selection.ts';
export type { ListFolder, Suggestion } from './suggestion.ts';
export { type Name, type Occurrence, occurrenceAt, occurrencesOf, renameConflict } from './symbols.ts';
