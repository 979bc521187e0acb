import type { CatalogEntry } from '../../workflows/contract';
import { workflowTypeOf } from '../../workflows/contract';
import { indexTerms } from '../../workflows/search-index';
import { publish } from '../../workflows/versions';

const file = (process: string, digest: string, ...callees: string[]) => ({ process, digest, callees });
const brief = (entries: ReturnType<typeof publish>) =>
  entries.map(({ process, version, isNew, bindings }) => [process, version, isNew, bindings]);

test('the same content makes no new version, unless a process that it calls has one', () => {
  const catalog: CatalogEntry[] = [];
  const [caller, callee] = [file('a', '1', 'b'), file('b', '1')];
  expect(brief(publish(catalog, [caller, callee], ''))).toEqual([
    ['a', 1, true, { b: 1 }],
    ['b', 1, true, {}],
  ]);
  expect(brief(publish(catalog, [caller, callee], ''))).toEqual([
    ['a', 1, false, { b: 1 }],
    ['b', 1, false, {}],
  ]);
  expect(brief(publish(catalog, [caller, file('b', '2')], ''))).toEqual([
    ['a', 2, true, { b: 2 }],
    ['b', 2, true, {}],
  ]);
});

test('processes that call themselves or each other settle on one version', () => {
  const catalog: CatalogEntry[] = [];
  const circle = [file('a', '1', 'a', 'b', 'constructor'), file('b', '1', 'a')];
  publish(catalog, circle, '');
  expect(brief(publish(catalog, circle, ''))).toEqual([
    ['a', 1, false, { a: 1, b: 1 }],
    ['b', 1, false, { a: 1 }],
  ]);
});

test('a name that the SDK would take for something else gets a prefix', () => {
  expect(['expense', 'toString', 'tokenwayCatalog', 'default'].map(workflowTypeOf)).toEqual([
    'expense',
    'process:toString',
    'process:tokenwayCatalog',
    'process:default',
  ]);
});

test.each([100, 101, 5_000])("the index of %d actors stays under Temporal's 2 KiB", (count) => {
  const tasks = Array.from({ length: count }, (_, index) => ({ actor: `actor ${index}`, pool: [] }));
  expect(JSON.stringify(indexTerms(tasks, true)).length).toBeLessThan(2_048);
});
