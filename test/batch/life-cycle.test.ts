import fc from 'fast-check';
import { isActive, tailOf, type BatchJobRecord, type Finding, type Step } from '../../src/batch/job';
import {
  answerOf,
  askToCancel,
  createBatchJob,
  nextStep,
  takeFinding,
  withdraw,
} from '../../src/batch/life-cycle';
import { batchJobView } from '../../src/batch/view';

const SITE = { location: 'here', pollInterval: 5_000, keepsFailed: true };
const ORIGIN = { item: 'i:1', instance: 'i', process: 'p' };
const created = (operations: object) =>
  createBatchJob(
    { id: 'j', key: 'k', origin: ORIGIN, spec: { backend: 'script', submit: 's', ...operations } },
    0,
  );

/** A scheduler behind a job's folder, as the back ends have it. */
class World {
  claim: 'none' | 'made' | 'void' = 'none';
  job: 'none' | 'running' | 'completed' | 'failed' | 'cancelled' = 'none';
  isReleased = false;

  constructor(
    private polls: number,
    private readonly end: 'completed' | 'failed',
  ) {}

  take(step: Step): Finding {
    if (step === 'prepare') return { kind: 'prepared', site: SITE };
    if (step === 'watch') return { kind: 'origin', isCancelled: false };
    if (step === 'release') this.isReleased = true;
    if (step === 'release') return { kind: 'released' };
    expect(this.isReleased).toBe(false);
    if (step === 'submit' || step === 'recover') {
      if (this.claim === 'none')
        [this.claim, this.job] = step === 'submit' ? ['made', 'running'] : ['void', 'none'];
      return this.claim === 'made' ? { kind: 'submitted', schedulerId: '1' } : { kind: 'unsubmitted' };
    }
    if (this.job === 'none') throw new Error(`"${step}" is taken for a job that has not been submitted.`);
    if (this.job === 'running')
      this.job = step === 'cancel' ? 'cancelled' : this.polls-- > 0 ? 'running' : this.end;
    return { kind: this.job, message: 'No.' };
  }
}

test('whatever is lost and whenever it is cancelled, a job ends as its scheduler has it, and reports once', () => {
  const lives = fc.record({
    run: fc.constantFrom('r', undefined),
    cancel: fc.constantFrom('c', undefined),
    polls: fc.nat(3),
    end: fc.constantFrom('completed' as const, 'failed' as const),
    mishaps: fc.array(fc.constantFrom('none', 'none', 'request lost', 'answer lost'), { maxLength: 4 }),
    stop: fc.option(fc.record({ turn: fc.nat(7), isInFlight: fc.boolean(), isWithdrawn: fc.boolean() })),
  });
  fc.assert(
    fc.property(lives, ({ run, cancel, polls, end, mishaps, stop }) => {
      const world = new World(polls, end);
      let job = created({ run, cancel });
      let [now, reports, isStopped, wasReported] = [0, 0, false, false];
      for (let turn = 0; ; turn++) {
        expect(turn).toBeLessThan(30);
        const stopping = (isInFlight: boolean) => {
          if (stop?.turn !== turn || stop.isInFlight !== isInFlight || world.isReleased) return;
          [isStopped, wasReported] = [true, reports > 0];
          if (stop.isWithdrawn) withdraw(job, now);
          else askToCancel(job, false, now);
        };
        stopping(false);
        const next = nextStep(job);
        if (!next) break;
        now = Math.max(now, next.at);
        if (next.step === 'report') {
          [job.isReported, reports] = [true, reports + 1];
          continue;
        }
        expect(isStopped && next.step === 'submit').toBe(false);
        const mishap = next.step === 'release' ? 'none' : (mishaps[turn] ?? 'none');
        const finding = mishap === 'request lost' ? undefined : world.take(next.step);
        stopping(true);
        takeFinding(
          job,
          next.step,
          finding && mishap === 'none' ? finding : { kind: 'trouble', message: 'Lost.' },
          now,
        );
        job = JSON.parse(JSON.stringify(job)) as BatchJobRecord;
      }
      expect(isActive(job)).toBe(false);
      expect(reports).toBe(isStopped && stop?.isWithdrawn && !wasReported ? 0 : 1);
      if (world.job === 'none') expect([job.state, isStopped]).toEqual(['cancelled', true]);
      else if (job.state === 'abandoned') expect([cancel, isStopped]).toEqual([undefined, true]);
      else if (world.job === 'running')
        expect([job.state, run, isStopped && cancel !== undefined]).toEqual(['submitted', undefined, false]);
      else expect(job.state).toBe(world.job);
      expect(world.isReleased).toBe(job.site !== undefined && job.state !== 'abandoned');
    }),
    { seed: 8, numRuns: 1_000 },
  );
});

function running() {
  const job = created({ run: 'r', cancel: 'c' });
  takeFinding(job, 'prepare', { kind: 'prepared', site: SITE }, 0);
  takeFinding(job, 'submit', { kind: 'submitted' }, 0);
  return job;
}

test('a scheduler that is out of reach is waited for without end, at most a minute at a time', () => {
  const job = running();
  for (let n = 0; n < 2_000; n++) takeFinding(job, 'poll', { kind: 'trouble', message: 'Down.' }, 0);
  expect([batchJobView(job).trouble, nextStep(job)]).toEqual(['Down.', { step: 'poll', at: 60_000 }]);
  takeFinding(job, 'poll', { kind: 'running' }, 0);
  expect([batchJobView(job).trouble, nextStep(job)]).toEqual([null, { step: 'poll', at: 5_000 }]);
});

test('a location that cannot be prepared is an incident, which no error event hides', () => {
  const job = created({});
  for (let n = 0; n < 5; n++)
    takeFinding(job, 'prepare', { kind: 'trouble', message: 'Permission denied.' }, 0);
  expect(answerOf(job)).toEqual({
    failure: { code: 'handler-failed', message: 'The batch job j failed. Permission denied.' },
  });
});

test('a job that was lost sight of is cancelled when its item gives it up', () => {
  const job = running();
  takeFinding(job, 'poll', { kind: 'lost', message: 'Gone.' }, 0);
  expect([job.state, nextStep(job)?.step]).toEqual(['failed', 'report']);
  withdraw(job, 1);
  expect(nextStep(job)).toEqual({ step: 'cancel', at: 1 });
});

test('the log that is kept is the end of the whole, and bounded', () => {
  const bursts = fc.array(fc.record({ count: fc.nat(300), width: fc.constantFrom(1, 500, 5_000) }), {
    maxLength: 5,
  });
  fc.assert(
    fc.property(bursts, (all) => {
      const job = running();
      let total = 0;
      for (const { count, width } of all) {
        const log = Array.from({ length: count }, () => ({
          stream: 'out' as const,
          text: `${++total} `.padEnd(width),
        }));
        takeFinding(job, 'poll', { kind: 'running', log: tailOf(log), lineCount: count }, 0);
      }
      const { log } = batchJobView(job);
      expect(log.map(({ text }) => parseInt(text))).toEqual(log.map(({ number }) => number));
      expect(log.at(-1)?.number ?? 0).toBe(total);
      expect(JSON.stringify(job).length).toBeLessThan(30_000);
    }),
    { seed: 8, numRuns: 50 },
  );
});
