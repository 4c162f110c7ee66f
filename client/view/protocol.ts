// What passes between the extension and its webview.
import type {
  Drawing,
  FaultOffer,
  Frame,
  HeatLayer,
  Timeline,
  TriggerOffer,
} from '../../debug-adapter/dap/messages.ts';
import type { DependencyCycle, LineSelection } from '../../server/lsp/messages.ts';

export type Site = { router: number } | { link: number };

export type ToView =
  /** With `layers` it is being debugged; without, previewed. */
  | {
      type: 'network';
      title: string;
      drawing: Drawing;
      layers?: readonly HeatLayer[];
      cycle?: DependencyCycle;
    }
  /** With `keep`, the last picture stays, dimmed. */
  | { type: 'notice'; text: string; keep: boolean }
  | { type: 'selection'; selection: LineSelection | null }
  | { type: 'frame'; frame: Frame }
  | { type: 'timeline'; timeline: Timeline }
  /** The router of the frame that is now chosen in the call stack, if it has one. */
  | { type: 'stackFrame'; router?: number; byUser: boolean }
  | {
      type: 'triggers';
      triggers: readonly (TriggerOffer & { set: boolean })[];
      faults: readonly FaultOffer[];
    };

export type FromView =
  | { type: 'ready' }
  /** The last frame is on the screen, so the next may come. */
  | { type: 'drawn' }
  /** What frames should hold from now on. */
  | { type: 'watch'; layer?: string; router?: number }
  | { type: 'select'; router: number }
  | { type: 'follow'; packet: number }
  | { type: 'goto'; cycle: number }
  | { type: 'play'; cyclesPerSecond: number }
  | { type: 'pause' }
  | { type: 'triggers'; site: Site }
  | { type: 'fault'; fault: string }
  | { type: 'toggleBreakpoint'; trigger: string };

export type Send = (message: FromView) => void;
