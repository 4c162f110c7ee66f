import { definePattern } from './synthetic.ts';

export const flow = definePattern({
  keyword: 'flow',
  variant: '',
  doc: 'A steady stream from each node before the arrow. With several after it, each packet draws one.',
  settings: {},
  pattern({ to = [] }) {
    const targets = new Set(to);
    return {
      draw: (_, random, stream) => to[random.below(stream, to.length)],
      chance: (_, dst) => (targets.has(dst) ? 1 / to.length : 0),
    };
  },
});
