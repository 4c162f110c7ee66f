// The settings by which a router picks among the ports that a routing allows.
import { boolean, choice, setting, type ValuesOf } from '../parts/settings.ts';

/** Spread into the settings of every routing that may allow several ports. */
export const selectionSettings = {
  selection: setting(
    choice({
      random: 'Any allowed port, with equal chance.',
      most_credits: 'The port with the fewest flits outstanding downstream; chance settles ties.',
      most_unheld_credits: 'As `most_credits`, among the ports with a VC that no packet holds.',
      shortest_queue:
        "The port whose crosspoint queue is shortest, or in other routers as `most_credits`; the routing's first settles ties.",
      best_of_two: 'Draws two ports, and takes the one with fewer flits outstanding.',
      neighbors_on_path: 'The port whose neighbour has the most free slots on the hops allowed from there.',
    }),
    'most_credits',
    'How a router picks one of several allowed ports.',
  ),
  reroute: setting(boolean, false, 'Whether a blocked head selects afresh in every cycle.'),
};

/** For routings that are oblivious unless the file says otherwise. */
export const randomSelectionSettings: typeof selectionSettings = {
  ...selectionSettings,
  selection: { ...selectionSettings.selection, default: 'random' },
};

/** Whether congestion sways the choice among several ports. */
export function selectsAdaptively({ selection, reroute }: ValuesOf<typeof selectionSettings>): boolean {
  return selection !== 'random' || reroute;
}
