import { bundled } from './bundled/part.ts';
import { combinedAllocation } from './combined-allocation.ts';
import { crosspoint } from './crosspoint/part.ts';
import { directory } from './directory/part.ts';
import { multicast } from './multicast/part.ts';
import { outputBuffered } from './output-buffered/part.ts';
import { reservation } from './reservation.ts';
import type { RouterPart } from './router.ts';
import { selfChecking } from './self-checking/part.ts';
import { sharedMemory } from './shared-memory/part.ts';
import { sharedRam } from './shared-ram/part.ts';
import { singleDatapath } from './single-datapath/part.ts';
import { singleServer } from './single-server.ts';
import { slotted } from './slotted/part.ts';
import { stateMachine } from './state-machine/part.ts';
import { storeAndForward } from './store-and-forward/part.ts';
import { timed } from './timed/part.ts';
import { tokenRadio } from './token-radio/part.ts';
import { virtualChannel } from './virtual-channel/part.ts';
import { virtualOutputQueued } from './virtual-output-queued/part.ts';
import { wormhole } from './wormhole.ts';

export const routerParts: readonly RouterPart[] = [
  virtualChannel,
  wormhole,
  sharedRam,
  reservation,
  timed,
  multicast,
  directory,
  slotted,
  singleDatapath,
  stateMachine,
  storeAndForward,
  singleServer,
  bundled,
  selfChecking,
  virtualOutputQueued,
  tokenRadio,
  outputBuffered,
  sharedMemory,
  crosspoint,
  combinedAllocation,
];
