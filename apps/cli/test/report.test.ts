// report.html from the built command, as a file and in headless Chromium.
import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { type Browser, chromium } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { scratchFolders } from '../../../packages/runtime/test/workspace';
import { command } from './built-command';

const folderOf = scratchFolders();
const here = (path: string) => fileURLToPath(new URL(path, import.meta.url));
const ergode = (...line: string[]) => spawnSync(process.execPath, [command, ...line], { encoding: 'utf8' });
const pageOf = (out: string) => readFileSync(join(out, 'report.html'), 'utf8');
const figuresOf = (out: string) =>
  [...pageOf(out).matchAll(/<script type="application\/json">(.*?)<\/script>/g)].map(([, json]) => JSON.parse(json));

const HOSTILE = `=</script><img src=x onerror="document.title='x'"><!--&amp;${'long'.repeat(30)}`;

function run(experiment: object, { threads = 1, prepare = (out: string): unknown => out } = {}) {
  const home = folderOf({
    'e.json': JSON.stringify({ seed: 1, ...experiment }),
    'p.mjs': readFileSync(here('report-plugin.mjs'), 'utf8'),
  });
  const out = join(home, 'out');
  prepare(out);
  return { home, out, ...ergode('run', join(home, 'e.json'), '--out', out, '--quiet', '--threads', `${threads}`) };
}
const waves = (options: object, sweep?: object) => ({
  plugins: ['./p.mjs'],
  method: { use: 'waves', ...options },
  sweep,
});

const MCMC = {
  method: {
    use: 'mcmc',
    target: { use: 'model', model: 'x ~ normal(0, 1)', parameters: { x: {} } },
    warmup: 100,
    draws: 200,
  },
};
const FRI = {
  method: {
    use: 'fri',
    operator: { use: 'fcidump', file: here('../../examples/data/h2o-sto3g.fcidump') },
    trial: 'reference',
    compressor: { use: 'pivotal', keep: 40 },
    ladder: { keep: [20, 40] },
    iterations: 200,
    burnIn: 50,
  },
};

describe('the page', () => {
  test('is built again from the folder alone, without the plugin', () => {
    const { home, out, stdout } = run(waves({ hints: 'all' }));
    expect(stdout).toContain(`report  ${join(out, 'report.html')}`);
    const first = pageOf(out);
    for (const path of [join(home, 'p.mjs'), join(home, 'e.json'), join(out, 'report.html')]) rmSync(path);
    expect(ergode('report', out)).toMatchObject({ status: 0, stdout: `${join(out, 'report.html')}\n` });
    expect(pageOf(out)).toBe(first);
    expect(first).toMatch(/Observable, Inc[^]*Permission to use, copy/);
  });

  test('of a million steps is small, and shows a spike of one step', () => {
    const { out } = run(waves({ iterations: 1e6 }));
    expect(statSync(join(out, 'report.html')).size).toBeLessThan(1e6);
    const figures = figuresOf(out);
    expect(figures.map(({ type, title }) => `${type} ${title}`)).toEqual([
      'trace wave',
      'trace spike',
      'curves list',
      'heat-map matrix',
    ]);
    const { high, steps } = figures[1];
    expect(Math.abs(steps[high.indexOf(1000)] - 777_777)).toBeLessThan(1024);
    expect(pageOf(out)).toContain('fixed = 3');
  });

  test('of a failed run has the cause and the trace', () => {
    const { out, status } = run(waves({ text: 'no luck', failAt: 20 }));
    rmSync(join(out, 'report.html'));
    expect([status, ergode('report', out).status]).toEqual([1, 0]);
    expect(pageOf(out)).toMatch(/The run failed\.<\/b> no luck/);
    expect(figuresOf(out)[0].steps).toHaveLength(19);
  });

  test('can be built for a stopped run of format 1, and follows it when it is resumed', () => {
    const home = folderOf({});
    cpSync(here('../fixtures/format-1'), home, { recursive: true });
    const out = join(home, 'mcmc');
    expect(ergode('report', out).status).toBe(0);
    expect(pageOf(out)).toMatch(/<p>mcmc · seed[^]*Not finished/);
    expect(figuresOf(out).length).toBeGreaterThan(1);
    expect(ergode('resume', out, '--threads', '1').status).toBe(0);
    expect(pageOf(out)).not.toContain('Not finished');
  });

  test('never costs the result, when it cannot be written or its hints throw', () => {
    const prepare = (out: string) => mkdirSync(join(out, 'report.html'), { recursive: true });
    const { out, status, stdout, stderr } = run(waves({ hints: 'throw' }), { prepare });
    expect([status, existsSync(join(out, 'result.json'))]).toEqual([0, true]);
    expect(stdout).toContain('50.0 ± 5.0');
    expect(stderr).toMatch(/could not give its plots[^]*The report is missing/);
  });

  test('is refused for a folder without a run', () => {
    const { status, stderr } = ergode('report', folderOf({}));
    expect([status, stderr]).toEqual([2, expect.stringMatching(/not the folder of a run/)]);
  });

  test('of a large sweep links to the points that were given pages, and outlives a kill', () => {
    const { out } = run(waves({}, { 'method.height': Array.from({ length: 13 }, (_, k) => k) }));
    const links = () => pageOf(out).match(/points\/\d+\/report.html/g);
    expect(links()).toBeNull();
    const [{ curves }] = figuresOf(out);
    expect(curves[0].y).toEqual(curves[0].x.map((height: number) => 50 * height));
    ergode('report', join(out, 'points/007'));
    rmSync(join(out, 'result.json'));
    ergode('report', out);
    expect([links(), figuresOf(out)[0].curves]).toEqual([['points/007/report.html'], curves]);
  });

  test('has the same hints on any number of threads', () => {
    const [one, three] = [1, 3].map((threads) => figuresOf(run(MCMC, { threads }).out));
    expect(one.map(({ type }) => type)).toEqual(expect.arrayContaining(['trace', 'curves', 'histogram', 'ranks']));
    expect(three).toEqual(one);
  });
});

const executablePath = (process.env.PATH ?? '')
  .split(delimiter)
  .map((folder) => join(folder, 'chromium'))
  .find(existsSync);

describe.skipIf(!executablePath && !process.env.ERGODE_REQUIRE_CHROMIUM)('in Chromium, if it is on the PATH', () => {
  let browser: Browser;
  beforeAll(async () => {
    const args = ['--disable-gpu', '--disable-quic', '--disable-background-networking', '--disable-component-update'];
    browser = await chromium.launch({ executablePath, args });
  });
  afterAll(() => browser?.close());

  /** Opens a page at the width of a phone, and checks what every page must do. */
  async function open(out: string, { javaScriptEnabled = true } = {}) {
    const page = await browser.newPage({ viewport: { width: 375, height: 700 }, offline: true, javaScriptEnabled });
    const url = pathToFileURL(join(out, 'report.html')).href;
    const faults: string[] = [];
    page.on('console', (message) => faults.push(message.text()));
    page.on('pageerror', (error) => faults.push(error.message));
    page.on(
      'request',
      (request) => request.url() === url || request.url().startsWith('data:') || faults.push(request.url()),
    );
    await page.goto(url);
    const { width, marks, broken } = await page.evaluate(() => ({
      width: document.documentElement.scrollWidth,
      marks: Array.from(
        document.querySelectorAll('.plot'),
        (plot) =>
          plot.querySelectorAll(['line', 'dot', 'rect', 'voronoi'].map((mark) => `g[aria-label=${mark}] > *`).join())
            .length,
      ),
      broken: /NaN|undefined/.test(
        Array.from(document.querySelectorAll('.plot'), (plot) => plot.innerHTML.replace(/data:[^"]*/g, '')).join(),
      ),
    }));
    expect({ faults, width, broken }).toEqual({ faults: [], width: 375, broken: false });
    expect(marks.map((count) => count > 0)).toEqual(figuresOf(out).map(() => javaScriptEnabled));
    return { page, headings: await page.locator('h2').allTextContents() };
  }

  test('every type of hint is drawn, and hostile names stay text', async () => {
    const { out } = run(waves({ text: HOSTILE, hints: 'all' }));
    const { page, headings } = await open(out);
    expect(headings).toEqual([
      'Results',
      'Traces',
      'Distributions',
      'Curves',
      'Heat maps',
      HOSTILE,
      'Experiment',
      'What to cite',
    ]);
    expect([await page.title(), await page.locator('img, li i').count()]).toEqual(['out: waves', 0]);
    for (const place of ['.warning', 'dt', 'dd', 'figcaption', '.key', 'svg']) {
      expect(await page.locator(place).first().textContent()).toContain(HOSTILE);
    }
    expect(await page.locator('li').first().textContent()).toBe('<i>A book</i> (1999) For waves.');

    await page.setViewportSize({ width: 700, height: 700 });
    await expect.poll(() => page.locator('.plot svg').first().getAttribute('width'), { timeout: 60_000 }).toBe('668');
    const plain = await open(out, { javaScriptEnabled: false });
    expect(await plain.page.locator('section').first().innerText()).toMatch(/Warning:[^]*50\.0 ± 5\.0/);
  });

  test('a sweep has curves, a heat map, its failures and links', async () => {
    const { out } = run(
      waves({ failAt: 45 }, { 'method.iterations': [10, 20, 50], 'method.height': [1, 2], 'method.text': [HOSTILE] }),
    );
    const { page, headings } = await open(out);
    expect(headings).toEqual(['Results', 'Curves', 'Heat maps', 'Experiment', 'What to cite']);
    expect([await page.locator('img').count(), await page.locator('.failure').count()]).toEqual([0, 1]);
    await page.locator('table a').first().click();
    await page.waitForURL(/points\/000\/report.html$/);
  });

  test('a ladder of fri has its burn-in, reblocking, extrapolation and references', async () => {
    const { out } = run(FRI);
    const { page, headings } = await open(out);
    expect(headings).toEqual(['Results', 'Traces', 'Reblocking', 'Curves', 'Experiment', 'What to cite']);
    expect(figuresOf(out)[0]).toMatchObject({ column: 'energy', burnIn: 250 });
    expect(await page.locator('figure').first().locator('[aria-label=burn-in]').count()).toBe(1);
    expect(await page.locator('li').first().textContent()).toMatch(/Lim and J. Weare.*For fri\./);
  });

  test('mcmc has its table, histograms and rank plots', async () => {
    const { page, headings } = await open(run(MCMC).out);
    expect(headings).toEqual(['Results', 'Traces', 'Reblocking', 'Distributions', 'Experiment', 'What to cite']);
    expect(await page.locator('thead').first().textContent()).toContain('R-hat');
  });
});
