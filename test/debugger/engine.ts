// The engine with no protocol around it.
import { breakpointOf } from '../../debug-adapter/engine/breakpoints.ts';
import { execute } from '../../debug-adapter/engine/console.ts';
import { Debugger } from '../../debug-adapter/engine/debugger.ts';
import { complete } from '../../debug-adapter/engine/job.ts';
import { stackOf } from '../../debug-adapter/engine/stack.ts';
import { compilationOf, modelOf } from '../support/model.ts';

/** Its head is in (0,0) from cycle 2, in (1,0) from 7 and in (2,0) from 12; the tail is delivered in cycle 20. */
export const ONE_PACKET = `topology mesh { size = 3x2 }
router virtual_channel {
  vcs = 2
  depth = 8 flits
}
routing xy
send (0,0) -> (2,0) { packet = 4 flits }
`;

export const LOADED = `topology mesh { size = 4x4 }
router { vcs = 2 }
traffic uniform { rate = 0.35 flits/cycle }
run { warmup = 100; measure = 500 }
`;

export const DEADLOCK = `topology ring { size = 5 }
router {
  vcs = 1
  depth = 2 flits
}
routing shortest
${[0, 1, 2, 3, 4].map((node) => `send ${node} -> ${(node + 2) % 5} { packet = 16 flits }`).join('\n')}
`;

export class Session extends Debugger {
  constructor(text, options = {}) {
    const compilation = compilationOf(text);
    super(compilation, compilation.model ?? modelOf(text), options);
    this.breakOn();
  }

  /** Each is a trigger, or a request without its id. */
  breakOn(...requests) {
    const breakpoints = requests.map((it, id) =>
      breakpointOf({ id, ...(typeof it === 'string' ? { target: { trigger: it } } : it) }, this.compilation),
    );
    this.arm(breakpoints, ['deadlock', 'assertion']);
    return this;
  }

  /** Makes a move by its name, and gives the stop. */
  do(move, ...args) {
    return complete(this[move](...args));
  }

  /** The cycles of the stops that a repeated move makes on hits. */
  hitCycles(move) {
    const cycles = [];
    while (this.do(move).reason === 'hit') cycles.push(this.stop.cycle);
    return cycles;
  }

  stack() {
    return complete(stackOf(this));
  }

  say(line) {
    const top = function* (session) {
      return (yield* stackOf(session))[0];
    };
    const reply = complete(execute(this, line, () => top(this)));
    return reply.move ? complete(reply.move) : (reply.text ?? reply.variable.value);
  }

  /** Has it take a checkpoint after every cycle, where it otherwise goes by the clock. */
  eager() {
    Object.defineProperty(this.timeline.checkpoints, 'spacingMs', { get: () => 0, set() {} });
    return this;
  }
}
