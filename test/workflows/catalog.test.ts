import fc from 'fast-check';
import { Refusal } from '../../src/engine/faults';
import type { Publication } from '../../workflows/contract';
import { publish, setActive, undeploy } from '../../workflows/deployments/changes';
import {
  emptyCatalog,
  MAX_CATALOG_SIZE,
  type Catalog,
  type Unit,
} from '../../workflows/deployments/contract';
import { queriesOf } from '../../workflows/deployments/queries';

const NOW = '2026-01-05T09:00:00.000Z';
const file = (process: string, digest: string, ...callees: string[]) => ({ process, digest, callees });
const deploy = (catalog: Catalog, publications: Publication[], more: Partial<Unit> = {}) =>
  publish(
    catalog,
    {
      name: 'app',
      digest: JSON.stringify(publications),
      files: { key: 'k', parts: 1 },
      publications,
      ...more,
    },
    NOW,
  );
const brief = ({ entries }: ReturnType<typeof deploy>) =>
  entries.map(({ process, version, isNew, bindings }) => [process, version, isNew, bindings]);
const starting = (catalog: Catalog) =>
  queriesOf(catalog)
    .processes()
    .flatMap(({ process, version, isInactive }) => (isInactive ? [] : process + version));

test('the same content makes no new version, unless a process that it calls has one', () => {
  const catalog = emptyCatalog();
  const [caller, callee] = [file('a', '1', 'b'), file('b', '1')];
  expect(brief(deploy(catalog, [caller, callee]))).toEqual([
    ['a', 1, true, { b: 1 }],
    ['b', 1, true, {}],
  ]);
  expect(brief(deploy(catalog, [caller, callee]))).toEqual([
    ['a', 1, false, { b: 1 }],
    ['b', 1, false, {}],
  ]);
  expect(brief(deploy(catalog, [caller, file('b', '2')]))).toEqual([
    ['a', 2, true, { b: 2 }],
    ['b', 2, true, {}],
  ]);
  expect(catalog.deployments).toHaveLength(2);
});

test('processes that call themselves or each other settle on one version', () => {
  const catalog = emptyCatalog();
  const circle = [file('a', '1', 'a', 'b', 'constructor'), file('b', '1', 'a')];
  deploy(catalog, circle);
  expect(brief(deploy(catalog, circle))).toEqual([
    ['a', 1, false, { a: 1, b: 1 }],
    ['b', 1, false, { a: 1 }],
  ]);
});

test('a changed form is a new deployment of the same version, and a bare file takes no form away', () => {
  const catalog = emptyCatalog();
  const supplier = () => queriesOf(catalog).deployment({ process: 'a', version: 1 }).digest;
  for (const digest of ['form 1', 'form 2', 'form 1']) {
    deploy(catalog, [file('a', '1')], { digest, hasResources: true });
    expect(supplier()).toBe(digest);
  }
  deploy(catalog, [file('a', '1')], { name: 'a.xml' });
  expect([supplier(), starting(catalog)]).toEqual(['form 1', ['a1']]);
  deploy(catalog, [file('a', '1')], { digest: 'no form' });
  expect(supplier()).toBe('no form');
});

test('deactivating a deployment falls back to the one before, which keeps what both hold', () => {
  const catalog = emptyCatalog();
  deploy(catalog, [file('a', '1'), file('b', '1')]);
  deploy(catalog, [file('a', '2'), file('b', '1')]);
  setActive(catalog, { deployment: 2 }, false);
  expect(starting(catalog)).toEqual(['a1', 'b1']);
  expect(brief(deploy(catalog, [file('c', '1', 'a')], { name: 'c' }))).toEqual([['c', 1, true, { a: 1 }]]);
  setActive(catalog, { deployment: 1 }, false);
  expect(starting(catalog)).toEqual(['c1']);
  setActive(catalog, { deployment: 2 }, true);
  setActive(catalog, { process: 'b' }, false);
  expect(starting(catalog)).toEqual(['a2', 'c1']);
});

test('a new deployment starts what it shares with an inactive one, but not what was deactivated by itself', () => {
  const catalog = emptyCatalog();
  deploy(catalog, [file('a', '1'), file('b', '1')]);
  setActive(catalog, { deployment: 1 }, false);
  deploy(catalog, [file('a', '1'), file('b', '1')]);
  expect(starting(catalog)).toEqual([]);
  deploy(catalog, [file('a', '2'), file('b', '1')]);
  expect(starting(catalog)).toEqual(['a2', 'b1']);
  setActive(catalog, { process: 'b' }, false);
  deploy(catalog, [file('a', '3'), file('b', '1')]);
  expect(starting(catalog)).toEqual(['a3']);
});

test('a release never changes, and a snapshot may', () => {
  const catalog = emptyCatalog();
  const kjar = (version: string, content: string) =>
    deploy(catalog, [file('a', content)], {
      name: `g:a:${version}`,
      strategy: 'per-instance',
      release: version.endsWith('SNAPSHOT') ? undefined : content,
    }).deployment;
  const made = [kjar('1', 'x'), kjar('2-SNAPSHOT', 'y'), kjar('2-SNAPSHOT', 'z'), kjar('1', 'x')];
  expect(made.map(({ id, isNew }) => [id, isNew])).toEqual([
    [1, true],
    [2, true],
    [3, true],
    [1, false],
  ]);
  expect(() => kjar('1', 'w')).toThrow('The release g:a:1 is deployed already');
  expect(undeploy(catalog, 'g:a:2-SNAPSHOT').deployments).toEqual([2, 3]);
});

test.each([file('a', '1', 'b'), { ...file('a', '1'), pins: [['b', 1]] } as Publication])(
  'a version that a caller is bound to stays',
  (caller) => {
    const catalog = emptyCatalog();
    deploy(catalog, [file('b', '1')]);
    deploy(catalog, [caller]);
    expect(() => undeploy(catalog, 1)).toThrow(
      '"a", in deployment 2, is bound to version 1 of the process "b"',
    );
    undeploy(catalog, 2);
    undeploy(catalog, 1);
    expect(brief(deploy(catalog, [file('b', '1')]))).toEqual([['b', 2, true, {}]]);
  },
);

test('whatever is done, no number is given twice, no binding dangles, and a refusal changes nothing', () => {
  const name = fc.constantFrom('a', 'b', 'c');
  const publication = fc.record({
    process: name,
    digest: fc.constantFrom('1', '2'),
    callees: fc.uniqueArray(name),
  });
  const id = fc.integer({ min: 1, max: 6 });
  const action = fc.oneof(
    fc.uniqueArray(publication, { minLength: 1, selector: ({ process }) => process }),
    id,
    fc.record({ id, isActive: fc.boolean() }),
  );
  fc.assert(
    fc.property(fc.array(action, { maxLength: 20, size: 'max' }), (actions) => {
      const [catalog, given] = [emptyCatalog(), [] as string[]];
      for (const each of actions) {
        const before = JSON.stringify(catalog);
        try {
          if (typeof each === 'number') undeploy(catalog, each);
          else if (!Array.isArray(each)) setActive(catalog, { deployment: each.id }, each.isActive);
          else {
            const { entries } = deploy(catalog, each);
            given.push(...entries.flatMap(({ process, version, isNew }) => (isNew ? process + version : [])));
            expect(deploy(catalog, each).deployment.isNew).toBe(false);
          }
        } catch (error) {
          if (!(error instanceof Refusal)) throw error;
          expect(JSON.stringify(catalog)).toBe(before);
        }
        for (const [callee, version] of catalog.entries.flatMap(({ bindings }) => Object.entries(bindings)))
          queriesOf(catalog).find(callee, version);
      }
      expect(new Set(given).size).toBe(given.length);
    }),
  );
});

test('the catalog has room for 2,000 deployments of 20 processes, two of them changed each time, and says when it is full', () => {
  const digest = (n: number) => String(n).padStart(32, '0');
  const unit = (turn: number) => ({
    publications: Array.from({ length: 20 }, (_, n) => ({
      ...file(`com.acme.process-${n}`, digest(Math.floor((turn + (n % 10)) / 10))),
      title: `Acme's process ${n}`,
    })),
    more: {
      name: 'acme-orders',
      digest: digest(turn),
      files: { key: digest(turn), parts: 1 },
      deployedBy: 'release-bot',
    },
  });
  const catalog = emptyCatalog();
  const add = (turn: number) => deploy(catalog, unit(turn).publications, unit(turn).more);
  // The numbers have as many digits as they will have by then.
  catalog.lastDeployment = 1_000;
  for (let turn = 0; turn < 100; turn++) add(turn);
  expect(JSON.stringify(catalog).length * 20).toBeLessThan(MAX_CATALOG_SIZE);
  catalog.deployments[0].name = '注'.repeat(MAX_CATALOG_SIZE / 3);
  expect(() => add(100)).toThrow('The catalog is full');
  undeploy(catalog, 1_001);
  expect(add(100).deployment.isNew).toBe(true);
});
