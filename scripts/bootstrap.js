// Installs the dependencies of a fresh clone. Plain JavaScript, since tsx is one of them.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import process from 'node:process';
import { URL } from 'node:url';

const root = new URL('..', import.meta.url);
if (!existsSync(new URL('node_modules/tsx', root))) {
  const install = spawnSync('npm ci --include=dev --no-audit --no-fund', {
    cwd: root,
    shell: true,
    stdio: 'inherit',
  });
  process.exitCode = install.status ?? 1;
}
