import { workflowTypeOf } from '../../workflows/contract';
import { indexTerms } from '../../workflows/search-index';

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
