// Drives the packaged extension in a real VS Code: code-server, in Chromium, on a fresh profile.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { chromium, type Page } from 'playwright-core';
import { currentCodeServer, serve, type CodeServer } from '../../scripts/code-server.ts';
import { findOnPath, root, vsix } from '../../scripts/project.ts';

const quietSettings = {
  'telemetry.telemetryLevel': 'off',
  'update.mode': 'none',
  'extensions.autoCheckUpdates': false,
  'extensions.autoUpdate': false,
  'extensions.ignoreRecommendations': true,
  'workbench.enableExperiments': false,
  'workbench.startupEditor': 'none',
  'workbench.secondarySideBar.defaultVisibility': 'hidden',
  'workbench.reduceMotion': 'on',
  // The debugger moves the focus at times of its own.
  'workbench.quickOpen.closeOnFocusLost': false,
  'security.workspace.trust.startupPrompt': 'never',
  'git.enabled': false,
  'chat.disableAIFeatures': true,
  'json.schemaDownload.enable': false,
  'files.autoSave': 'off',
  'remote.autoForwardPorts': false,
};

interface EditorOptions {
  /** Name to text. They join a copy of the samples in the workspace. */
  files?: Record<string, string>;
  settings?: Record<string, unknown>;
  codeServer?: () => CodeServer;
  /** The workspace opens in Restricted Mode. */
  untrusted?: boolean;
}

export class Editor {
  page!: Page;
  /** The workspace. Its name has a space and an accent, as users' folders do. */
  folder!: string;

  /** The first match, once it is visible. */
  async see(selector: string, hasText?: string | RegExp) {
    const found = this.page.locator(selector, { hasText }).filter({ visible: true }).first();
    await found.waitFor();
    return found;
  }

  async gone(selector: string, hasText?: string | RegExp) {
    await this.page.locator(selector, { hasText }).first().waitFor({ state: 'hidden' });
  }

  async click(selector: string, hasText?: string | RegExp) {
    await (await this.see(selector, hasText)).click();
  }

  /** Types into the quick input that is open, and picks the row with this label. */
  async pick(typed: string, label = typed) {
    await this.page.locator('.quick-input-box input').fill(typed);
    await this.click('.quick-input-list .monaco-list-row', label);
  }

  /** Runs a command by its title in the palette. */
  async command(title: string) {
    await this.page.keyboard.press('F1');
    await this.pick(`>${title}`, title);
  }

  /** Picks from the context menu that is open. It ignores a click that comes at once. */
  async menu(label: string) {
    await (await this.see('.monaco-menu .action-item', label)).hover();
    await this.page.keyboard.press('Enter');
  }

  async open(file: string) {
    await this.page.keyboard.press('F1');
    await this.pick(file, path.basename(file));
    await this.see('.tab.active', path.basename(file));
    await this.see('.editor-instance .view-line');
  }

  /** Puts the cursor at the start of the first visible line with this text. */
  async goToLine(text: string | RegExp) {
    const line = await this.see('.editor-instance .view-line', text);
    const cursor = this.page.locator('.editor-instance .monaco-editor.focused .cursor').first();
    // Code lenses and hints arrive late and move the lines, so a click can miss.
    for (let tries = 0; tries < 10; tries++) {
      // They can also push the first line under the top edge.
      await line.click({ position: { x: 1, y: 10 }, timeout: 3000 }).catch(async () => {
        await this.page.locator('.editor-instance .monaco-editor').first().hover();
        await this.page.mouse.wheel(0, -120);
      });
      await this.page.waitForTimeout(300);
      const [wanted, reached] = await Promise.all([
        line.boundingBox(),
        cursor.boundingBox({ timeout: 2000 }).catch(() => null),
      ]);
      if (wanted && reached && Math.abs(wanted.y - reached.y) < wanted.height / 2) return;
    }
    throw new Error(`The cursor did not reach the line with ${text}.`);
  }

  async toggleBreakpoint(text: string | RegExp) {
    await this.goToLine(text);
    await this.page.keyboard.press('F9');
  }

  /** Types a line into the Debug Console. */
  async evaluate(line: string) {
    await this.command('Focus on Debug Console View');
    await this.click('.repl-input-wrapper .view-lines');
    await this.page.keyboard.insertText(line);
    await this.page.keyboard.press('Enter');
  }

  /** Takes a theme's name from the picker, such as `Dark Modern` or `Light Modern`. */
  async theme(name: string) {
    await this.command('Preferences: Color Theme');
    await this.see('.quick-input-list .monaco-list-row', name);
    await this.pick(name);
    await this.gone('.quick-input-widget');
  }

  /** The content of the visible webview. */
  webview() {
    return this.page.frameLocator('iframe.webview.ready:visible').frameLocator('#active-frame');
  }

  async screenshot(name: string) {
    await this.page.screenshot({ path: path.join(root, 'test-output', `${name}.png`) });
  }
}

/** Call inside `describe`: one editor serves the suite. A failing test leaves a screenshot and the logs. */
export function useEditor({
  files = {},
  settings,
  codeServer = currentCodeServer,
  untrusted,
}: EditorOptions = {}) {
  const editor = new Editor();
  const cleanups: (() => unknown)[] = [];
  let profile: string;

  before(async function () {
    this.timeout(600_000);
    const executablePath = ['chromium', 'chromium-browser', 'google-chrome'].map(findOnPath).find(Boolean);
    if (!executablePath) throw new Error('These tests need Chromium on PATH.');

    profile = fs.mkdtempSync(path.join(os.tmpdir(), 'flitscope-'));
    cleanups.push(() => fs.promises.rm(profile, { recursive: true, maxRetries: 5 }));
    editor.folder = path.join(profile, 'mes réseaux');
    fs.cpSync(path.join(root, 'samples'), editor.folder, { recursive: true });
    for (const [name, text] of Object.entries(files)) fs.writeFileSync(path.join(editor.folder, name), text);

    const server = await serve(codeServer(), {
      profile,
      vsix,
      password: null,
      settings: { ...quietSettings, ...settings },
      args: untrusted ? [] : ['--disable-workspace-trust'],
    });
    cleanups.push(() => server.stop());
    const browser = await chromium.launch({
      executablePath,
      args: ['--disable-gpu', '--disable-quic', '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1'],
    });
    cleanups.push(() => browser.close());
    editor.page = await browser.newPage({ viewport: { width: 1500, height: 900 }, locale: 'en-US' });
    editor.page.setDefaultTimeout(120_000);
    await editor.page.goto(`${server.address}/?folder=${encodeURIComponent(editor.folder)}`);
    await editor.see('.explorer-folders-view .monaco-list-row');
    editor.page.setDefaultTimeout(40_000);
  });

  afterEach(async function () {
    if (this.currentTest?.state !== 'failed') return;
    const name = `failed-${this.currentTest.title.replace(/\W+/g, '-').slice(0, 60)}`;
    await editor.screenshot(name);
    fs.cpSync(path.join(profile, 'data/logs'), path.join(root, 'test-output', name), { recursive: true });
  });

  after(async () => {
    for (const cleanup of cleanups.reverse()) await cleanup();
  });

  return editor;
}
