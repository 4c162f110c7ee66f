import { limits } from '../limits.ts';
import { integer, optional } from '../parts/settings.ts';
import { defineLink, type FlowControl, type LinkEnds, linkSettings } from './link.ts';

const settings = {
  ...linkSettings,
  feedback_latency: optional(
    integer('cycles', 1, limits.delay),
    'the latency',
    'Cycles that an on or off signal takes to reach the sender.',
  ),
};

function flowControl(feedback: number | undefined, { latency, sendDelay, depth }: LinkEnds): FlowControl {
  feedback ??= latency;
  // So many more flits can follow the one whose arrival turns the sender off.
  const skid = sendDelay + latency + feedback - 1;
  return { window: depth - skid, feedback, countsArrivals: true };
}

export const onOff = defineLink<typeof settings>({
  variant: 'on_off',
  doc: 'The receiver turns the sender off while its free slots would only just hold the flits that could still come.',
  settings,
  permission: 'an on signal',
  flowControl: (block, ends) => flowControl(block.settings.feedback_latency, ends),
  misfit({ settings }, ends) {
    const { window } = flowControl(settings.feedback_latency, ends);
    if (window < 1) {
      return `the flits that follow an off signal need a buffer of ${ends.depth - window + 1} or more. Raise \`depth\`.`;
    }
    if (ends.sender?.timing.queuesAtOutputs || settings.width !== undefined || settings.clock !== undefined) {
      return 'flits would queue where an off signal cannot stop them. Use a `credit` link.';
    }
    if (ends.sender?.vcReuse === 'empty')
      return 'the sender cannot tell when a buffer is empty. Use a `credit` link.';
    return undefined;
  },
});
