/** Tasks wait for staff, first come first served, and are worked on. */
import type { Task } from '../../engine/state';
import type { Case, Job, Station } from './stations';
import type { Timeline } from './timeline';

const HOUR = 3_600_000;

export class Staffing {
  constructor(
    private readonly timeline: Timeline,
    /** Has the job completed at that time. */
    private readonly schedule: (time: number, job: Job) => void,
  ) {}

  open(of: Case, task: Task, station: Station, now: number): Job {
    const { node } = task;
    const pool = station.pools[node?.kind === 'tasks' ? node.tasks.indexOf(task.definition) : 0];
    const length = station.draw();
    const job: Job = {
      case: of,
      task,
      station,
      pool,
      createdAt: now,
      length,
      state: 'passive',
      begunAt: now,
    };
    if (!station.duration) return job;
    if (pool) {
      pool.first = Math.min(pool.first, now);
      pool.lastOffer = now;
    }
    if (pool && pool.busy >= pool.staff) {
      job.state = 'queued';
      pool.enqueue(job);
      this.timeline.queued += 1;
    } else this.begin(job, now);
    return job;
  }

  /** The job is done, or is no longer wanted. The work that was put into it counts either way. */
  close(job: Job, now: number): void {
    const { pool, station, state } = job;
    if (state === 'queued') this.leaveQueue(job, now);
    job.state = 'over';
    const worked = !pool
      ? now - job.createdAt
      : state === 'begun'
        ? pool.shift.workedBy(now) - pool.shift.workedBy(job.begunAt)
        : 0;
    const wait = now - job.createdAt - worked;
    job.case.waited += wait;
    station.worked += worked;
    station.waits.add(wait);
    if (!pool) return;
    station.wages += (worked / HOUR) * pool.setup.costPerHour;
    pool.waits.add(wait);
    pool.worked += worked;
    pool.last = now;
    if (state !== 'begun') return;
    pool.busy -= 1;
    const next = pool.dequeue();
    if (!next) return;
    this.leaveQueue(next, now);
    this.begin(next, now);
  }

  private leaveQueue({ pool, createdAt }: Job, now: number): void {
    if (!pool) return;
    pool.queued -= 1;
    pool.queueTime += now - createdAt;
    this.timeline.queued -= 1;
  }

  private begin(job: Job, now: number): void {
    const { pool, length } = job;
    job.state = 'begun';
    job.begunAt = now;
    if (pool) pool.busy += 1;
    this.schedule(pool ? pool.shift.after(now, length) : now + length, job);
  }
}
