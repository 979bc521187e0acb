const HOUR = 3_600_000;
const DAY = 24 * HOUR;

/** The first so many hours of every day. Times count from the beginning of the first. */
export class Shift {
  private readonly length: number;

  constructor(hoursPerDay: number) {
    this.length = Math.round(hoursPerDay * HOUR);
  }

  /** How much working time has gone by. */
  workedBy(time: number): number {
    return this.length === DAY
      ? time
      : Math.floor(time / DAY) * this.length + Math.min(time % DAY, this.length);
  }

  /** When work is done that begins at `time`, or as soon after as it can. */
  after(time: number, work: number): number {
    if (this.length === DAY) return time + work;
    const worked = this.workedBy(time) + work;
    // Work that just fills the day ends that evening.
    const days = work > 0 ? Math.ceil(worked / this.length) - 1 : Math.floor(worked / this.length);
    return days * DAY + worked - days * this.length;
  }
}
