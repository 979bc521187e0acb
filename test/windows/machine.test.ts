import fc from 'fast-check';
import { createState, runningRuns, type Effect } from '../../src/windows/machine/state';
import { nextDeadline, step } from '../../src/windows/machine/step';
import { readLength } from '../../src/windows/policy/lengths';
import { readPolicy } from '../../src/windows/policy/reading';
import { openingsBetween, timerOf } from '../../src/windows/policy/timer';
import { MIDNIGHT, Rehearsal, throughJson, type Course } from '../support/windows';

const seconds = (min: number, max: number) => fc.integer({ min, max }).map((count) => `${count}s`);
const policies = fc.record({
  cron_expression: fc.constantFrom('0 * * * * ?', '0/20 * * * * ?', '15 0/3 * * * ?'),
  duration: fc.oneof(fc.constant('0s'), seconds(1, 200)),
  delay: seconds(0, 30),
  loop: fc.boolean(),
  retry_on_error: fc.boolean(),
  max_run: fc.constantFrom(-1, 1, 2, 5),
  only_one_running: fc.boolean(),
  cancel_on_timeout: fc.boolean(),
  after_downtime: fc.constantFrom('skip', 'latest', 'all'),
  conditions: fc.constantFrom([], ['Last known metric "load" is < 5']),
});
const courses = fc.array(fc.tuple(seconds(5, 150), fc.constantFrom('succeeded', 'failed', 'cancelled')), {
  minLength: 1,
  maxLength: 6,
});
const happenings = fc.array(
  fc.tuple(
    fc.integer({ min: 1, max: 60_000 }),
    fc.constantFrom('low', 'high', 'down', 'pause', 'resume', 'trigger', 'ring'),
  ),
  { minLength: 5, maxLength: 12 },
);

function stateOf(properties: object) {
  const { policy } = readPolicy({ workflow_name: 'run', cron_expression: '0 * * * * ?', ...properties });
  return createState('p', policy!, 'run', MIDNIGHT - 1);
}
const launchesIn = (effects: Effect[]) => effects.filter(({ kind }) => kind === 'launch');

test('whatever happens, runs keep to their window, their conditions and their limits', () => {
  let launched = 0;
  fc.assert(
    fc.property(policies, courses, happenings, (policy, runs, story) => {
      const played = new Rehearsal(policy, runs as Course[]);
      const loads: [number, boolean][] = [];
      for (const [wait, what] of story) {
        if (what === 'down') played.downUntil(played.now + wait * 3);
        else played.until(played.now + wait);
        if (what === 'low' || what === 'high') {
          loads.push([played.now, what === 'low']);
          played.publish('load', what === 'low' ? 1 : 9);
        } else if (what !== 'down') played.feed({ kind: what });
        expect(nextDeadline(played.state) ?? Infinity).toBeGreaterThan(played.now);
      }
      const { windows } = played.state;
      const timed = windows
        .filter(({ origin }) => origin !== 'trigger')
        .map(({ scheduledFor }) => scheduledFor);
      expect(new Set(timed).size).toBe(timed.length);
      for (const { runs, closesAt, openedAt, launches } of windows) {
        expect(launches).toBeLessThanOrEqual(
          closesAt === undefined ? 1 : policy.max_run > 0 ? policy.max_run : Infinity,
        );
        runs.forEach(({ startedAt }, index) => {
          expect(startedAt >= openedAt && startedAt < (closesAt ?? openedAt + 1)).toBe(true);
          // An event of the very same moment may have come before the launch, or after it.
          const known = [loads.findLast(([at]) => at < startedAt), loads.find(([at]) => at === startedAt)];
          if (policy.conditions.length > 0) expect(known.some((load) => load?.[1])).toBe(true);
          const before = runs[index - 1];
          if (!before) return;
          expect(startedAt).toBeGreaterThanOrEqual(before.endedAt! + readLength(policy.delay));
          expect({ succeeded: policy.loop, failed: policy.retry_on_error }[before.state as string]).toBe(
            true,
          );
        });
      }
      const all = windows.flatMap(({ runs }) => runs).sort((a, b) => a.startedAt - b.startedAt);
      launched += all.length;
      if (policy.only_one_running)
        all
          .slice(1)
          .forEach(({ startedAt }, index) => expect(startedAt).toBeGreaterThanOrEqual(all[index].endedAt!));
    }),
  );
  expect(launched).toBeGreaterThan(500);
});

test('each firing launches exactly once, though rings come late, twice or not at all', () => {
  const rings = fc.array(fc.tuple(fc.integer({ min: 0, max: 200_000 }), fc.nat(3)), { maxLength: 20 });
  fc.assert(
    fc.property(rings, fc.constantFrom('0s', '10s', '5m'), (story, duration) => {
      const state = stateOf({ after_downtime: 'all', duration });
      let now = MIDNIGHT;
      const effects = [...story, [0, 0]].flatMap(([wait, back]) => {
        now += wait;
        return step(state, { kind: 'ring', at: (Math.floor(now / 60_000) - back) * 60_000 }, now);
      });
      expect(launchesIn(effects)).toHaveLength(Math.floor((now - MIDNIGHT) / 60_000) + 1);
    }),
  );
});

test('a pause holds back a window that was triggered before it', () => {
  const state = stateOf({ duration: '5m', only_one_running: true });
  const at = (kind: 'trigger' | 'pause' | 'resume') => launchesIn(step(state, { kind }, MIDNIGHT));
  expect([at('trigger').length, at('trigger').length, at('pause').length]).toEqual([1, 0, 0]);
  expect(
    launchesIn(step(state, { kind: 'ended', run: 'run-1', outcome: { state: 'succeeded' } }, MIDNIGHT)),
  ).toEqual([]);
  expect(at('resume')).toHaveLength(1);
});

test('of many firings, the first ones and the last are found', () => {
  const timings = fc.constantFrom(
    ['cron', '* 5 * * * ?'],
    ['cron', '0 0/7 * * * ?'],
    ['int', '3s 50s'],
    ['int', '10m'],
  );
  fc.assert(
    fc.property(timings, fc.nat(4_000_000), fc.integer({ min: 1, max: 9 }), ([type, text], span, most) => {
      const timer = timerOf({ timer_type: type, cron_expression: text, time_zone: 'UTC' }, MIDNIGHT);
      const all = openingsBetween(timer, MIDNIGHT, MIDNIGHT + span, Infinity);
      expect(openingsBetween(timer, MIDNIGHT, MIDNIGHT + span, most)).toEqual(
        all.length > most ? [...all.slice(0, most - 1), all.at(-1)] : all,
      );
    }),
    { numRuns: 60 },
  );
});

test('a verdict that has lain through downtime, or that answers an earlier question, launches nothing', () => {
  const state = stateOf({ duration: '50s', conditions: ['Last known metric "load" is < 5'] });
  const [first] = step(state, { kind: 'ring' }, MIDNIGHT) as { ticket: number }[];
  const verdict = { kind: 'verdict', ticket: first.ticket, at: MIDNIGHT } as const;
  const [second] = step(state, verdict, MIDNIGHT + 20_000) as { ticket: number }[];
  expect(second).toMatchObject({ kind: 'ask', until: MIDNIGHT + 50_000 });
  const at = MIDNIGHT + 21_000;
  expect(step(state, { ...verdict, at }, at)).toEqual([]);
  expect(step(state, { ...verdict, ...second, kind: 'verdict', at }, at)).toMatchObject([{ kind: 'launch' }]);
});

test('a retry takes the place of an instance that is stuck, and the last one is left for the operator', () => {
  const state = stateOf({ duration: '50s', delay: '0s', retry_on_error: true, max_run: 2 });
  const fail = (run: string) =>
    step(state, { kind: 'ended', run, outcome: { state: 'failed', isStuck: true } }, MIDNIGHT);
  step(state, { kind: 'ring' }, MIDNIGHT);
  expect(fail('run-1')).toEqual([{ kind: 'launch', run: 'run-2', replaces: 'run-1' }]);
  expect([...fail('run-1'), ...fail('run-2')]).toEqual([]);
});

test('the state stays small, over many windows and over many runs in one', () => {
  const sizeOf = ({ state }: Rehearsal) => JSON.stringify(state).length;
  const looping = new Rehearsal({ cron_expression: '0 0 0 * * ?', duration: '1d', loop: true, delay: '1s' }, [
    ['1s'],
  ]).until('20:00');
  expect(looping.windows[0]).toMatchObject({ launches: 601, runs: { length: 50 } });
  const frequent = new Rehearsal({ cron_expression: '0/2 * * * * ?' }, [['1s']]).until('10:00');
  expect(frequent.windows).toHaveLength(100);
  expect(Math.max(sizeOf(looping), sizeOf(frequent))).toBeLessThan(40_000);
});

test('runs that never end are limited, and none is forgotten', () => {
  let state = stateOf({});
  for (let minute = 0; minute < 320; minute++)
    step((state = throughJson(state)), { kind: 'ring' }, MIDNIGHT + minute * 60_000);
  expect(runningRuns(state)).toHaveLength(200);
  expect(state.windows.at(-1)).toMatchObject({
    state: 'skipped',
    reason: expect.stringContaining('which is the limit'),
  });
});
