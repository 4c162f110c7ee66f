import { credit } from './credit.ts';
import type { LinkPart } from './link.ts';
import { validReady } from './valid-ready.ts';

export const linkParts: readonly LinkPart[] = [credit, validReady];
