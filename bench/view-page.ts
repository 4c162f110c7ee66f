// The network view alone in Chromium, under its own content security policy, with a stand-in for the editor.
import * as esbuild from 'esbuild';
import path from 'node:path';
import { chromium, type Page } from 'playwright-core';
import { pageHtml } from '../client/view/page.ts';
import type { ToView } from '../client/view/protocol.ts';
import { findOnPath, root } from '../scripts/project.ts';

/** Never looked up: the page's files are answered from memory. */
const ORIGIN = 'http://view.invalid';

export interface ViewPage {
  readonly page: Page;
  post(message: ToView): Promise<void>;
  close(): Promise<void>;
}

export function findChromium(): string | undefined {
  return ['chromium', 'chromium-browser', 'google-chrome'].map(findOnPath).find(Boolean);
}

/** What the view sends is raised on the page's window as a `sent` event. */
export async function openView(width: number, height: number): Promise<ViewPage> {
  const { outputFiles } = await esbuild.build({
    entryPoints: [path.join(root, 'client/view/main.ts')],
    outfile: 'view.js',
    bundle: true,
    write: false,
  });
  const files = new Map(outputFiles.map((file) => [path.basename(file.path), file.text]));
  files.set('view.html', pageHtml('view.js', 'view.css', ORIGIN, 'nonce'));
  const types: Record<string, string> = {
    '.html': 'text/html',
    '.css': 'text/css',
    '.js': 'text/javascript',
  };

  const browser = await chromium.launch({ executablePath: findChromium(), args: ['--disable-gpu'] });
  const page = await browser.newPage({ viewport: { width, height } });
  await page.route('**', (route) => {
    const name = path.basename(route.request().url());
    return route.fulfill({ body: files.get(name) ?? '', contentType: types[path.extname(name)] });
  });
  await page.addInitScript(
    `window.acquireVsCodeApi = () => ({ postMessage: (detail) => dispatchEvent(new CustomEvent('sent', { detail })) })`,
  );
  await page.goto(`${ORIGIN}/view.html`);
  await page.evaluate(() => {
    document.documentElement.style.cssText = `--vscode-editor-background: #fff; --vscode-editor-foreground: #3b3b3b;
      --vscode-textLink-foreground: #005fb8; --vscode-font-family: sans-serif`;
    document.body.className = 'vscode-light';
  });
  return {
    page,
    post: (message) => page.evaluate((json) => postMessage(JSON.parse(json)), JSON.stringify(message)),
    close: () => browser.close(),
  };
}
