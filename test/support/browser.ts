import { chromium, type Browser, type BrowserContextOptions, type Page } from 'playwright-core';
import { describeWith, findProgram } from './programs';

/** Opens an address in a browser profile of its own, which is closed after the test. */
export type Open = (url: string, options?: OpenOptions) => Promise<Page>;

interface OpenOptions extends BrowserContextOptions {
  /** Other servers of the test's that the page may call. */
  origins?: string[];
}

export const PHONE = { viewport: { width: 375, height: 740 }, isMobile: true, hasTouch: true };

/** A suite in Chromium. A test fails if a page breaks its content security policy, throws, or calls another host. */
export function describeInBrowser(name: string, suite: (open: Open) => void) {
  describeWith('chromium', name, () => {
    let browser: Browser;
    const faults: string[] = [];
    beforeAll(async () => {
      browser = await chromium.launch({ executablePath: findProgram('chromium') });
    });
    afterEach(async () => {
      await Promise.all(browser.contexts().map((context) => context.close()));
      expect(faults.splice(0)).toEqual([]);
    });
    afterAll(() => browser.close());

    suite(async (url, { origins = [], ...options } = {}) => {
      const usual = { viewport: { width: 1280, height: 800 }, locale: 'en-GB', timezoneId: 'UTC' };
      const context = await browser.newContext({ ...usual, reducedMotion: 'reduce', ...options });
      context.setDefaultTimeout(45_000);
      context.on('weberror', (error) => faults.push(`The page threw ${error.error().stack}`));
      await context.exposeFunction('reportViolation', (what: string) =>
        faults.push(`The policy refused ${what}`),
      );
      await context.addInitScript(
        `addEventListener('securitypolicyviolation', (event) =>
          reportViolation([event.effectiveDirective, event.blockedURI, event.sourceFile].join(' ')))`,
      );
      const allowed = [url, ...origins].map((each) => new URL(each).origin);
      await context.route(
        ({ origin }) => !allowed.includes(origin),
        (route) => {
          faults.push(`The page called ${route.request().url()}`);
          return route.abort();
        },
      );
      const page = await context.newPage();
      await page.goto(url);
      return page;
    });
  });
}

/** Fills in the console's sign-in, and waits until it has gone. */
export async function signIn(page: Page, user: string, password: string) {
  await page.getByLabel('User').fill(user);
  await page.getByLabel('Password').fill(password);
  await page.keyboard.press('Enter');
  await page.getByLabel('Password').waitFor({ state: 'detached' });
}

/** On a gateway with no authentication. */
export async function actAs(page: Page, user: string, groups: string[] = []) {
  await page.getByRole('button', { name: 'Act as a user' }).click();
  const dialog = page.getByRole('dialog');
  await dialog.getByLabel('User').fill(user);
  await dialog.getByLabel('Groups').fill(groups.join(', '));
  await page.keyboard.press('Enter');
  await page.locator('.account').getByText(user, { exact: true }).waitFor();
}
