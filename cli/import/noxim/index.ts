import type { Importer } from '../importer.ts';

export const noxim: Importer = {
  format: 'a Noxim YAML config',
  recognises: ({ path, text }) =>
    /\.ya?ml$/i.test(path) || /^[\ufeff \t]*(mesh_dim_x|traffic_distribution)[ \t]*:/m.test(text),
  // The YAML parser takes longer to load than a small BookSim config takes to run.
  translator: async () => (await import('./translate.ts')).translate,
};
