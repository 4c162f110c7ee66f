import { createVSIX } from '@vscode/vsce';
import { root, vsix } from './project.ts';

await createVSIX({
  cwd: root,
  packagePath: vsix,
  // Everything is bundled.
  dependencies: false,
  // The manifest names no repository for the README's links to point into.
  allowMissingRepository: true,
  rewriteRelativeLinks: false,
});
