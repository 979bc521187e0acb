import fc from 'fast-check';
import { Refusal } from '../../src/engine/faults';
import { applyChange, MAX_STOPPED, MAX_TIMETABLE_SIZE } from '../../workflows/scheduled/changes';
import { SCHEDULE_STATUSES, type Change, type Timetable } from '../../workflows/scheduled/contract';

const EMPTY: Timetable = { format: 1, definitions: [], schedulers: [] };

const create = (wfName: string, status, size = 0): Change => ({
  create: {
    wfName,
    status,
    wfVersion: 1,
    cronExpression: '0 0 9 * * ?',
    wfInput: { text: 'x'.repeat(size) },
  },
});

/** As the workflow does once the Schedule is made or deleted. */
function settle(before: Timetable, change: Change, id = 'id') {
  const { timetable, definition, scheduler } = applyChange(before, change, 0, id);
  if (scheduler) scheduler.state = definition.status === 'RUN' ? 'RUNNING' : 'SHUTDOWN';
  return timetable;
}

test('a schedule has one running scheduler exactly while its status is RUN, and a refusal changes nothing', () => {
  const changes = fc
    .tuple(fc.constantFrom('a', 'b', 'constructor'), fc.constantFrom(...SCHEDULE_STATUSES), fc.boolean())
    .map(([name, status, creates]) => (creates ? create(name, status) : { name, status }));
  fc.assert(
    fc.property(fc.array(changes, { maxLength: 30, size: 'max' }), (all) => {
      let timetable = EMPTY;
      for (const [index, change] of all.entries()) {
        const before = JSON.stringify(timetable);
        try {
          timetable = settle(timetable, change, String(index));
        } catch (error) {
          if (!(error instanceof Refusal)) throw error;
          expect(JSON.stringify(timetable)).toBe(before);
        }
        expect(
          timetable.schedulers.flatMap(({ name, state }) => (state === 'RUNNING' ? name : [])).sort(),
        ).toEqual(
          timetable.definitions.flatMap(({ wfName, status }) => (status === 'RUN' ? wfName : [])).sort(),
        );
      }
    }),
  );
});

test.each([
  [0, MAX_STOPPED + 20, MAX_STOPPED + 1],
  [200_000, 10, 6],
])('with an input of %d bytes, %d restarts leave %d schedulers', (size, restarts, left) => {
  let timetable = settle(EMPTY, create('a', 'RUN', size));
  for (let turn = 1; turn <= restarts; turn++)
    timetable = settle(
      settle(timetable, { name: 'a', status: 'SHUTDOWN' }),
      { name: 'a', status: 'RUN' },
      String(turn),
    );
  expect(timetable.schedulers).toHaveLength(left);
  expect(timetable.schedulers.at(-1)).toMatchObject({ id: String(restarts), state: 'RUNNING' });
  expect(JSON.stringify(timetable).length).toBeLessThan(MAX_TIMETABLE_SIZE);
});

test('a full timetable refuses more until something is stopped', () => {
  const full = ['a', 'b', 'c'].reduce(
    (timetable, name) => settle(timetable, create(name, 'RUN', 240_000)),
    EMPTY,
  );
  expect(() => settle(full, create('d', 'RUN', 100_000))).toThrow('larger than 1.5 MB');
  expect(
    settle(settle(full, { name: 'a', status: 'DELETE' }), create('d', 'RUN', 100_000)).definitions,
  ).toHaveLength(4);
});
