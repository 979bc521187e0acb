import { Rehearsal, timeOf } from '../support/windows';

const EVERY_TEN = { cron_expression: '0 0/10 * * * ?', duration: '7m' };
const states = ({ windows }: Rehearsal) => windows.map(({ state }) => state);

describe("the examples of the original's manual", () => {
  test('a failed run is tried three times in all, a minute apart, each half hour', () => {
    const policy = {
      cron_expression: '0 0/30 * * * ?',
      timer_type: 'cron',
      duration: '10m',
      retry_on_error: true,
      max_run: 3,
      delay: '1m',
    };
    const played = new Rehearsal(policy, [['30s', 'failed']]).until('59:00');
    expect(played.launches).toEqual(['00:00', '01:30', '03:00', '30:00', '31:30', '33:00']);
    expect(played.windows[0]).toMatchObject({
      state: 'failed',
      launches: 3,
      reason: 'It has reached its max_run of 3.',
    });
  });

  describe('one window of two minutes, ten minutes after the deployment, for a disk with room', () => {
    const policy = {
      cron_expression: '10m',
      timer_type: 'int',
      duration: '2m',
      conditions: [
        `I've got a recent value for metric "ES_Disk_Free"`,
        'Last known metric "ES_Disk_Free" is >= 10000',
      ],
    };
    test.each([
      ['05:00', 20_000, ['09:59']],
      ['11:00', 10_000, ['11:00']],
      ['05:00', 9_999, []],
      ['12:00', 20_000, []],
    ])('at %s it has %d', (at, value, launches) => {
      expect(new Rehearsal(policy).until(at).publish('ES_Disk_Free', value).until('90:00').launches).toEqual(
        launches,
      );
    });
  });

  test('a loop of three minutes with pauses of 45 seconds goes on while the average is high', () => {
    const conditions = ['Average value for metric "ES_Disk_Free" during last 10m is > 10000'];
    const policy = {
      cron_expression: '0 0/5 * * * ?',
      duration: '3m',
      loop: true,
      delay: '45s',
      only_one_running: true,
      conditions,
    };
    const played = new Rehearsal(policy, [['15s']]).publish('ES_Disk_Free', 20_000);
    played
      .until('05:30')
      .publish('ES_Disk_Free', 0)
      .until('07:30')
      .publish('ES_Disk_Free', 10_003)
      .until('09:00');
    expect(played.launches).toEqual(['00:00', '01:00', '02:00', '05:00', '07:30']);
  });

  test('each window launches once, whether that succeeds or fails', () => {
    const played = new Rehearsal(EVERY_TEN, [['3m'], ['2m', 'failed']]).until('19:00');
    expect(played.log).toEqual(['00:00 launch', '03:00 succeeded', '10:00 launch', '12:00 failed']);
    expect(states(played)).toEqual(['succeeded', 'failed']);
  });

  test('by default, runs overlap', () => {
    expect(new Rehearsal(EVERY_TEN, [['12m'], ['3m']]).until('19:00').log).toEqual([
      '00:00 launch',
      '10:00 launch',
      '12:00 succeeded',
      '13:00 succeeded',
    ]);
  });

  test('with only_one_running, the second begins as the first ends, with no delay', () => {
    const played = new Rehearsal({ ...EVERY_TEN, only_one_running: true }, [['12m'], ['3m']]).until('19:00');
    expect(played.log).toEqual(['00:00 launch', '12:00 succeeded', '12:00 launch', '15:00 succeeded']);
    expect(played.windows[1].waits).toEqual([
      {
        cause: 'running',
        from: '2026-01-05T00:10:00.000Z',
        to: '2026-01-05T00:12:00.000Z',
        reason: 'The run run-1 is still running.',
      },
    ]);
  });

  test('retry_on_error tries again until a run succeeds, or the window closes', () => {
    const played = new Rehearsal({ ...EVERY_TEN, retry_on_error: true, delay: '2s' }, [
      ['2m', 'failed'],
      ['2m'],
      ['3m', 'failed'],
    ]);
    expect(played.until('19:59').launches).toEqual(['00:00', '02:02', '10:00', '13:02', '16:04']);
  });

  test('loop repeats a run that succeeds, and not one that fails', () => {
    const played = new Rehearsal({ ...EVERY_TEN, loop: true, delay: '2s' }, [
      ['3m'],
      ['3m'],
      ['3m'],
      ['1m'],
      ['1m', 'failed'],
    ]);
    expect(played.until('19:59').launches).toEqual(['00:00', '03:02', '06:04', '10:00', '11:02']);
  });

  test('max_run counts retries and repetitions alike, anew in each window', () => {
    const policy = { ...EVERY_TEN, retry_on_error: true, loop: true, max_run: 2, delay: '2s' };
    expect(new Rehearsal(policy, [['1m', 'failed'], ['1m']]).until('19:59').launches).toEqual([
      '00:00',
      '01:02',
      '10:00',
      '11:02',
    ]);
  });

  test('a window of 0s launches once, whatever loop and retry_on_error say', () => {
    const policy = {
      ...EVERY_TEN,
      duration: '0s',
      retry_on_error: true,
      loop: true,
      cancel_on_timeout: true,
    };
    expect(new Rehearsal(policy, [['1m', 'failed'], ['1m']]).until('19:59').log).toEqual([
      '00:00 launch',
      '01:00 failed',
      '10:00 launch',
      '11:00 succeeded',
    ]);
  });

  test('cancel_on_timeout cancels the run that the end of the window finds', () => {
    const policy = { ...EVERY_TEN, loop: true, retry_on_error: true, delay: '2s', cancel_on_timeout: true };
    const played = new Rehearsal(policy, [['4m']]).until('10:00');
    expect(played.log).toEqual([
      '00:00 launch',
      '04:00 succeeded',
      '04:02 launch',
      '07:00 cancelled',
      '10:00 launch',
    ]);
    expect(states(played)).toEqual(['timed-out', 'running']);
  });

  test('a run that a user cancels ends its window, and the next opens as usual', () => {
    const played = new Rehearsal({ ...EVERY_TEN, loop: true, retry_on_error: true, delay: '2s' }, [['2m']]);
    played.until('03:00').end('run-2', 'cancelled').until('12:30');
    expect(played.launches).toEqual(['00:00', '02:02', '10:00', '12:02']);
    expect(states(played)).toEqual(['cancelled', 'running']);
  });

  test('the load average holds windows back, and lets them go at the event that decides', () => {
    const conditions = [
      `I've got a recent value for metric "Load_Average"`,
      'Last known metric "Load_Average" is <= 10',
    ];
    const played = new Rehearsal(
      { cron_expression: '0 0/5 * * * ?', duration: '3m', only_one_running: true, conditions },
      [['2m30s'], ['1m'], ['6m']],
    );
    const events = {
      '-00:01': 0,
      '01:00': 20,
      '04:00': 12,
      '06:00': 10,
      '07:30': 23,
      '14:00': 18,
      '17:30': 10,
    };
    for (const [at, value] of Object.entries(events)) played.until(at).publish('Load_Average', value);
    expect(played.until('24:00').launches).toEqual(['00:00', '06:00', '17:30']);
    expect(states(played)).toEqual(['succeeded', 'succeeded', 'skipped', 'succeeded', 'skipped']);
    expect(played.windows[2].reason).toBe(
      'Not met: Last known metric "Load_Average" is <= 10 ("Load_Average" was 23 at 2026-01-05T00:07:30.000Z).',
    );
    expect(played.windows[4].reason).toBe('The run run-3 is still running.');
  });
});

describe('conditions', () => {
  const LOW = { ...EVERY_TEN, conditions: ['Last known metric "load" is < 5'] };

  test('an event counts until its time to live is over', () => {
    expect(new Rehearsal(LOW).until('00:00').publish('load', 1).until('30:00').launches).toEqual(['00:00']);
    expect(new Rehearsal(LOW).until('00:01').publish('load', 1).until('30:00').launches).toEqual([
      '00:01',
      '10:00',
    ]);
  });

  test('a window launches when a high value leaves the average, with no new event', () => {
    const played = new Rehearsal({
      ...EVERY_TEN,
      conditions: ['Average value for metric "load" during last 2m is < 5'],
    });
    expect(played.publish('load', 90).until('01:00').publish('load', 1).until('09:00').launches).toEqual([
      '01:59',
    ]);
  });

  test('a window that never launched has the values of its end', () => {
    const played = new Rehearsal(LOW).publish('load', 7).until('05:00').publish('load', 8).until('09:00');
    expect(played.windows[0].reason).toContain('"load" was 8 at');
  });

  test('a window of 0s has one chance', () => {
    const played = new Rehearsal({ ...LOW, duration: '0s' }).until('00:01').publish('load', 1).until('10:00');
    expect(played.launches).toEqual(['10:00']);
    expect(played.windows[0]).toMatchObject({
      state: 'skipped',
      reason: expect.stringContaining('"load" has no value from the last 10m'),
    });
  });

  test('windows that overlap do not pile up behind a condition, and leave no gap', () => {
    const played = new Rehearsal({ ...LOW, duration: '25m' })
      .until('29:00')
      .publish('load', 1)
      .until('29:59');
    expect(played.launches).toEqual(['29:00']);
    expect(states(played)).toEqual(['skipped', 'skipped', 'running']);
  });
});

describe('downtime', () => {
  const after = (properties: object, end: string) =>
    new Rehearsal({ ...EVERY_TEN, only_one_running: true, ...properties })
      .until('05:00')
      .downUntil(end)
      .until('39:59');

  test('a window that is still open goes on to its own end, and those before it were missed', () => {
    const played = after({}, '32:00');
    expect(played.launches).toEqual(['00:00', '32:00']);
    expect(played.windows.slice(1)).toMatchObject([
      { state: 'missed', reason: '2 windows passed while Temporal or the workers were down.' },
      { state: 'succeeded', closesAt: '2026-01-05T00:37:00.000Z' },
    ]);
  });

  test.each([
    ['skip', []],
    ['latest', ['38:00']],
    ['all', ['38:00', '39:00']],
  ])('with after_downtime %s', (after_downtime, launches) => {
    expect(after({ after_downtime }, '38:00').launches.slice(1)).toEqual(launches);
  });

  test('windows of 0s that are less than a minute late all launch, in turn', () => {
    const played = new Rehearsal({ cron_expression: '0/20 * * * * ?', only_one_running: true }, [['2s']]);
    expect(played.until('00:05').downUntil('01:30').until('01:45').launches).toEqual([
      '00:00',
      '01:30',
      '01:32',
      '01:34',
      '01:40',
    ]);
  });

  test('after a year down, a policy of every second makes up the very last', () => {
    const played = new Rehearsal({
      cron_expression: '* * * * * ?',
      duration: '100ms',
      after_downtime: 'latest',
    });
    played.downUntil(timeOf('525600:00') + 500);
    expect(played.windows).toMatchObject([
      { state: 'missed', reason: expect.stringMatching(/^At least 99 windows/) },
      { origin: 'made-up', scheduledFor: '2027-01-05T00:00:00.000Z', launches: 1 },
    ]);
  });
});

describe('an operator', () => {
  test('pauses a loop and the timer, and what fell in the pause is not made up', () => {
    const played = new Rehearsal({ ...EVERY_TEN, loop: true, delay: '1m', after_downtime: 'all' });
    played.until('00:30').feed({ kind: 'pause' }).until('05:30').feed({ kind: 'resume' });
    played.until('08:00').feed({ kind: 'pause' }).until('25:00').feed({ kind: 'resume' });
    expect(played.until('30:00').launches).toEqual(['00:00', '05:30', '30:00']);
  });

  test('opens a window during a pause, which waits for its conditions unless it is forced', () => {
    const played = new Rehearsal({ ...EVERY_TEN, conditions: ['Last known metric "load" is < 5'] }).feed({
      kind: 'pause',
    });
    played.until('01:00').feed({ kind: 'trigger', isForced: true }).until('03:00').feed({ kind: 'trigger' });
    expect(played.until('04:00').publish('load', 1).until('20:00').launches).toEqual(['01:00', '04:00']);
  });

  test('changes the timer, which counts from then on', () => {
    const played = new Rehearsal(EVERY_TEN).until('04:00');
    played.feed({
      kind: 'revise',
      policy: { ...played.state.policy, timer_type: 'int', cron_expression: '1m 8m' },
    });
    expect(played.until('22:00').launches).toEqual(['00:00', '05:00', '13:00', '21:00']);
  });

  test('gives a time zone', () => {
    expect(
      new Rehearsal({ cron_expression: '0 0 6 * * ?', time_zone: 'Asia/Kolkata' }).until('600:00').launches,
    ).toEqual(['30:00']);
  });
});
