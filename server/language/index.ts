// The language: text in, checked model out.
export type { FileReference, ResolvedBlock } from './check/context.ts';
export type { Overrides } from './check/overrides.ts';
export { codes } from './codes.ts';
export { type Compilation, compile, type CompileOptions } from './compile.ts';
export { type Diagnostic, type Edit, type Fix, isError } from './diagnostics.ts';
export type { Completion, Completions } from './expressions/complete.ts';
export * from './fragments.ts';
export { FileProblem, type Host } from './host.ts';
export { textLimits } from './limits.ts';
export type { Site } from './sites.ts';
