import fc from 'fast-check';
import { Cached } from '../../src/client/statistics/cached';
import { dashboardOf } from '../../src/client/statistics/dashboard';
import { gaugesText } from '../../src/gateway/prometheus';
import { MAX_SERIES, Meters } from '../../src/worker/meters';

const census = (counts: [string, object][] = []) =>
  ({ at: 0, isPartial: false, counts: new Map(counts), starts: new Map() }) as never;
const ONE = { active: 1, incidents: 0, tasks: 0, overdueTasks: 0 };
const many = (count: number) => Array.from({ length: count }, (_, index) => `p${index}`);

test('past the limit of series, names are counted together', () => {
  const counted: Record<string, number> = {};
  const add = (value: number, { process, code }: Record<string, string>) =>
    (counted[`${process} ${code}`] = (counted[`${process} ${code}`] ?? 0) + value);
  const meters = new Meters({ createCounter: () => ({ add }) } as never);
  for (const process of [...many(MAX_SERIES + 5), 'p0'])
    meters.record('q', [['incidents_total', { process, code: 'limit' }, 1]]);
  expect(Object.keys(counted)).toHaveLength(MAX_SERIES + 1);
  expect(counted).toMatchObject({ 'p0 limit': 2, '(other) limit': 5 });
  expect(gaugesText({ census: census(many(1_005).map((name) => [name, ONE])) })).toContain(
    'tokenway_instances_active{process="(other)"} 5\n',
  );
});

test('any name stays inside its label', () => {
  fc.assert(
    fc.property(fc.string({ unit: fc.constantFrom('a', '"', '\\', '\n', 'n', '}', 'é') }), (name) => {
      const [, label] = /^tokenway_instances_active\{process=("(?:\\["\\n]|[^"\\\n])*")\} 1$/m.exec(
        gaugesText({ census: census([[name, ONE]]) }),
      )!;
      expect(JSON.parse(label)).toBe(name);
    }),
    { seed: 1 },
  );
});

test('gauges that no worker could tell are said to be missing', () => {
  expect(gaugesText({ census: census() })).toContain('tokenway_gauges_complete{of="windows"} 0');
});

test('the dashboard puts each instance in the step of its start and of its end', () => {
  const at = (time: string) => Date.parse(`2026-01-05T${time}:00Z`);
  const ending = (id: string, from: string, to: string, isCompleted = true) => ({
    ...{ id, process: 'p', startedAt: at(from), endedAt: at(to), isCompleted },
  });
  const all = [
    ending('a', '07:00', '09:02'),
    ending('b', '09:03', '09:04'),
    ending('c', '09:59', '10:00', false),
  ];
  const { steps, items } = dashboardOf('hour', census(), { all, isPartial: false }, at('10:01'));
  const filled = (counts: number[]) =>
    counts.flatMap((count, index) => (count ? `${steps[index].slice(11, 16)} ${count}` : []));
  expect([items[0].started, items[0].completed, items[0].aborted].map(filled)).toEqual([
    ['09:02 1', '09:58 1'],
    ['09:02 1', '09:04 1'],
    ['10:00 1'],
  ]);
  expect(items[0].durations).toEqual({ mean: 3690, median: 60, p95: 7320, max: 7320 });
});

test('a result is shared for a while, and does not outlast a failure', async () => {
  const now = jest.spyOn(performance, 'now').mockReturnValue(0);
  const make = jest
    .fn()
    .mockResolvedValueOnce(1)
    .mockRejectedValueOnce(new Error('down'))
    .mockResolvedValueOnce(2);
  const cached = new Cached(make);
  expect([await cached.get(), await cached.get()]).toEqual([1, 1]);
  now.mockReturnValue(11_000);
  await expect(cached.get()).rejects.toThrow('down');
  expect(await cached.get()).toBe(2);
  now.mockRestore();
});
