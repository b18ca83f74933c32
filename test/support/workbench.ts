// Drives VS Code's real workbench in headless Chromium, as a user would.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { chromium, type Page } from 'playwright-core';
import { onPath } from '../../scripts/lib/machine.mjs';
import { folderWith, ROOT } from './cli';
import { eventually } from './eventually';
import { startServer, type ServerOptions } from './server';

export { eventually };

export const THEMES = { dark: 'Default Dark Modern', light: 'Default Light Modern', contrast: 'Default High Contrast' };

export interface WindowOptions extends ServerOptions {
  theme?: keyof typeof THEMES;
  settings?: object;
  viewport?: { width: number; height: number };
  /** Runs before the workbench loads, and may give it a start-up payload. */
  prepare?: (page: Page, host: string) => Promise<string[][] | undefined>;
}

const servers = new Map<string, ReturnType<typeof startServer>>();
let browser: ReturnType<typeof chromium.launchPersistentContext> | undefined;
const windows: Page[] = [];

/** Opens a new folder that holds `files`. Windows with the same server options share one server. */
export async function openWindow(files: Record<string, string | Uint8Array>, options: WindowOptions = {}) {
  const { theme = 'dark', settings, viewport = { width: 1400, height: 900 }, restricted, hostTests } = options;
  const kind = JSON.stringify({ restricted, hostTests });
  if (!servers.has(kind)) servers.set(kind, startServer(options));
  // One profile on disk, so that later windows find the workbench's code compiled already.
  browser ??= chromium.launchPersistentContext(folderWith().folder, {
    permissions: ['clipboard-read', 'clipboard-write'],
    executablePath: process.env.CHROMIUM ?? onPath('chromium'),
    args: ['--disable-gpu', '--disable-quic', '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1'],
  });
  const workspace = folderWith({
    '.vscode/settings.json': JSON.stringify({
      'workbench.colorTheme': THEMES[theme],
      'files.exclude': { '.vscode': true },
      ...settings,
    }),
    ...files,
  });
  const { host } = await servers.get(kind)!;
  const page = await (await browser).newPage();
  await page.setViewportSize(viewport);
  windows.push(page);
  page.setDefaultTimeout(Number(process.env.PATIENCE_MS ?? 60_000));
  const payload = JSON.stringify((await options.prepare?.(page, host)) ?? []);
  await page.goto(`http://${host}/?${new URLSearchParams({ folder: workspace.folder, payload })}`);
  if (!hostTests) await page.waitForFunction(() => performance.getEntriesByName('code/didLoadExtensions').length);
  return { ...workspace, ...actions(page), page };
}

export type Window = Awaited<ReturnType<typeof openWindow>>;

function actions(page: Page) {
  const prompt = page.locator('.quick-input-widget');
  const explorerItem = (name: string) =>
    page.locator('.explorer-folders-view').getByRole('treeitem', { name, exact: true });
  const pick = async (label: string | RegExp) => prompt.locator('.monaco-list-row', { hasText: label }).first().click();
  const menu = async (name: string) => {
    const item = page.getByRole('menuitem', { name });
    await item.hover();
    // VS Code ignores a click that follows the menu's opening too closely.
    await page.waitForTimeout(250);
    await item.click();
  };
  return {
    /** The webview that is on show. */
    view: page.frameLocator('iframe.webview.ready:visible').frameLocator('#active-frame'),
    prompt,
    explorerItem,
    pick,
    menu,
    async command(title: string) {
      await page.locator('.command-center-center').first().click();
      await prompt.locator('input').first().fill(`>${title}`);
      await pick(title);
    },
    /** Answers the input box or file dialog whose text includes `asking`. */
    async answer(asking: string | RegExp, text: string) {
      await prompt.getByText(asking).first().waitFor();
      const input = prompt.locator('.quick-input-box input');
      // A file dialog fills in its own suggestion once it has listed the folder.
      await eventually(async () => {
        await input.fill(text);
        await page.waitForTimeout(500);
        assert.equal(await input.inputValue(), text);
      }, 10);
      await page.keyboard.press('Enter');
    },
    async openDump(name: string) {
      await explorerItem(name).click({ button: 'right' });
      await menu('Open with Flashlens');
    },
    async screenshot(name: string) {
      fs.mkdirSync(path.join(ROOT, 'out/screenshots'), { recursive: true });
      await page.screenshot({ path: path.join(ROOT, 'out/screenshots', `${name}.png`) });
    },
  };
}

export async function closeWindows() {
  for (const page of windows.splice(0)) await page.close();
}

export async function shutDown() {
  await (await browser)?.close();
  for (const server of servers.values()) (await server).stop();
  servers.clear();
  browser = undefined;
}

let hooked = false;

/** A `describe` for tests in the workbench. They are skipped where `npm test` could not install what they need. */
export function describeInWorkbench(title: string, tests: () => void, { needsTarget = false } = {}) {
  if (!hooked) after(shutDown);
  hooked = true;
  const lacking = process.env.NO_WORKBENCH || (needsTarget && process.env.NO_TARGET);
  (lacking ? describe.skip : describe)(title, function () {
    this.timeout(240_000);
    // On two busy cores the workbench now and then drops a key or a file event. A second try gets a new window.
    if (process.env.CI) this.retries(1);
    afterEach(async function () {
      if (this.currentTest?.state === 'failed' && windows.length)
        await actions(windows.at(-1)!).screenshot(`failed ${this.currentTest.title.replace(/\W+/g, ' ').slice(0, 30)}`);
      await closeWindows();
    });
    tests();
  });
}
