import { credit } from './credit.ts';
import { freeze } from './freeze.ts';
import { handshake } from './handshake.ts';
import type { LinkPart } from './link.ts';
import { onOff } from './on-off.ts';
import { unchecked } from './unchecked.ts';
import { validReady } from './valid-ready.ts';

export const linkParts: readonly LinkPart[] = [credit, validReady, onOff, handshake, unchecked, freeze];
