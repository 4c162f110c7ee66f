import { CoreEvents } from '../../kernel/events.ts';
import { limits } from '../../limits.ts';
import { choice, integer, setting, type ValuesOf } from '../../parts/settings.ts';
import { delay, depth } from '../settings.ts';
import { order } from '../ways.ts';

export const settings = {
  depth: { ...depth, default: 16, doc: 'Flits in each input buffer. It must hold the longest packet.' },
  vcs: setting(integer('count', 1, limits.vcs), 1, 'Buffers at each input. The arbiters see one at a time.'),
  vc_timeout: delay(1, 1, 'Cycles without a grant after which an input shows its next VC.'),
  arbiter: setting(
    choice({
      rotating: 'After a grant the pointer moves by one place, whoever won. Repeats in `order` weight it.',
      round_robin: 'After a grant the pointer moves to just past the winner.',
    }),
    'rotating',
    "How an output's pointer moves through its list of inputs.",
    CoreEvents.vcAllocate,
  ),
  order,
};

export type StoreSettings = ValuesOf<typeof settings>;
