// Opens VS Code on the samples with the extension loaded.
import { execSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import path from 'node:path';
import { currentCodeServer, editorFolder, serve } from './code-server.ts';
import { findOnPath, npm, root, vsix } from './project.ts';

const samples = path.join(root, 'samples');

function openOnDesktop(): void {
  npm(root, 'run', 'build');
  // Through a shell, since `code` is a batch file on Windows. The paths go by variable to stay unparsed.
  const variable = (name: string): string => (process.platform === 'win32' ? `"%${name}%"` : `"$${name}"`);
  execSync(`code --new-window --extensionDevelopmentPath=${variable('EXTENSION')} ${variable('SAMPLES')}`, {
    env: { ...process.env, EXTENSION: root, SAMPLES: samples },
    stdio: 'inherit',
  });
}

async function openInBrowser(): Promise<void> {
  npm(root, 'run', 'package');
  const password = randomBytes(12).toString('base64url');
  const { address } = await serve(currentCodeServer(), {
    profile: path.join(editorFolder, 'profile'),
    vsix,
    password,
    settings: {
      'chat.disableAIFeatures': true,
      'workbench.secondarySideBar.defaultVisibility': 'hidden',
      'workbench.startupEditor': 'none',
      'git.openRepositoryInParentFolders': 'never',
    },
    args: ['--disable-workspace-trust', samples],
  });
  console.log(`\nOpen      ${address}/\nPassword  ${password}\n\nCtrl-C stops the editor.`);
}

if (findOnPath(process.platform === 'win32' ? 'code.cmd' : 'code')) openOnDesktop();
else await openInBrowser();
