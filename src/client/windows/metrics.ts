import { randomUUID } from 'node:crypto';
import { WorkflowNotFoundError } from '@temporalio/client';
import {
  BOARD_TYPE,
  boardId,
  CATALOG_QUERY,
  METRIC_SIGNAL,
  METRICS_QUERY,
} from '../../../workflows/windows/contract';
import type { Catalog } from '../../windows/board/catalog';
import type { MetricView } from '../../windows/board/view';
import { isLabel, type MetricEvent as StampedEvent } from '../../windows/conditions/metrics';
import { DEFAULT_METRIC_TTL } from '../../windows/policy/policy';
import { checkOptions, TokenwayError } from '../errors';
import type { Link } from '../link';
import { askBoard, boardOptions, changeBoard } from './board';
import type { MetricEvent } from './types';
import { instantOf } from '../options';

const MAX_BATCH = 5_000;
/**
 * With no worker, signals pile up in the board's history, and Temporal would end it at 50 MB or refuse the policies'
 * questions at 10,000. A board that is served hands over long before these.
 */
const FULL = { bytes: 16_000_000, events: 8_000 };
/** The board's history is looked at again after this many signals, or events. */
const LOOK_AFTER = { signals: 100, events: MAX_BATCH };

function stamped(event: MetricEvent, place: string): StampedEvent {
  const refuse = (message: string): TokenwayError => new TokenwayError('invalid', place + message);
  const given: unknown = event;
  if (typeof given !== 'object' || given === null)
    throw refuse('An event is an object with "label" and "value".');
  checkOptions(event, ['label', 'value', 'time']);
  const { label, value, time: when = new Date() } = event;
  if (!isLabel(label)) throw refuse("A metric's label has 1 to 200 printable characters.");
  if (!Number.isFinite(value)) throw refuse(`The value of the metric "${label}" is not a number.`);
  const time = instantOf(when);
  if (!(time > 0)) throw refuse(`"${String(when)}" is not a time such as 2026-01-05T09:00:00Z.`);
  return { label, value, time };
}

/** The events that the conditions of schedule windows read. */
export class Metrics {
  /** Those that go with the next signal, once the one before it is through. */
  private gathering: { events: StampedEvent[]; sent: Promise<void> } | undefined;
  private sending: Promise<unknown> = Promise.resolve();
  private sinceLook = { ...LOOK_AFTER };

  /** @internal Use the client's `metrics`. */
  constructor(private readonly link: Link) {}

  /** Resolves once the event cannot be lost. It needs no worker. */
  async publish(label: string, value: number): Promise<void> {
    return this.gather([stamped({ label, value }, '')]);
  }

  /** All or none. Conditions see them together. The same `id` again, within the next 300 batches, publishes nothing. */
  async publishAll(events: readonly MetricEvent[], options: { id?: string } = {}): Promise<void> {
    checkOptions(options, ['id']);
    const { id } = options;
    if (!Array.isArray(events) || events.length > MAX_BATCH)
      throw new TokenwayError('invalid', `A batch is a list of at most ${MAX_BATCH} events.`);
    if (id !== undefined && !isLabel(id))
      throw new TokenwayError('invalid', "A batch's id has 1 to 200 printable characters.");
    const all = (events as MetricEvent[]).map((event, index) => stamped(event, `events[${index}]: `));
    if (all.length > 0) await (id === undefined ? this.gather(all) : this.send(id, all));
  }

  /** By label. */
  async list(): Promise<MetricView[]> {
    return (await this.link.call(() => askBoard<MetricView[]>(this.link, METRICS_QUERY, Date.now()))) ?? [];
  }

  /** How long an event lives, such as `10m`. */
  async getTtl(): Promise<string> {
    const catalog = await this.link.call(() => askBoard<Catalog>(this.link, CATALOG_QUERY));
    return catalog?.metricEventTtl ?? DEFAULT_METRIC_TTL;
  }

  async setTtl(ttl: string): Promise<void> {
    if (typeof ttl !== 'string')
      throw new TokenwayError('invalid', 'The time to live is a text, such as "10m".');
    await changeBoard(this.link, { metricEventTtl: ttl });
  }

  /** Events that come while a signal is on its way share the next, so that many callers cost no more than one. */
  private gather(events: StampedEvent[]): Promise<void> {
    if (!this.gathering || this.gathering.events.length + events.length > MAX_BATCH) {
      const next: StampedEvent[] = [];
      const sent = this.sending.then(() => {
        if (this.gathering?.events === next) this.gathering = undefined;
        return this.send(randomUUID(), next);
      });
      this.sending = sent.catch(() => undefined);
      this.gathering = { events: next, sent };
    }
    this.gathering.events.push(...events);
    return this.gathering.sent;
  }

  private send(id: string, events: StampedEvent[]): Promise<void> {
    return this.link.call(async () => {
      const { sinceLook } = this;
      if (
        ++sinceLook.signals > LOOK_AFTER.signals ||
        (sinceLook.events += events.length) > LOOK_AFTER.events
      ) {
        await this.checkRoom();
        this.sinceLook = { signals: 0, events: 0 };
      }
      await this.link.temporal.workflow.signalWithStart(BOARD_TYPE, {
        ...boardOptions(this.link),
        signal: METRIC_SIGNAL,
        signalArgs: [{ id, events }],
      });
    });
  }

  private async checkRoom(): Promise<void> {
    const { temporal, taskQueue } = this.link;
    try {
      const {
        status,
        historyLength,
        historySize = 0,
      } = await temporal.workflow.getHandle(boardId(taskQueue)).describe();
      if (status.name !== 'RUNNING' || (historyLength < FULL.events && historySize < FULL.bytes)) return;
    } catch (error) {
      if (error instanceof WorkflowNotFoundError) return;
      throw error;
    }
    throw new TokenwayError(
      'unavailable',
      `The events were not taken, since too many already wait for a worker on the task queue "${taskQueue}".`,
    );
  }
}
