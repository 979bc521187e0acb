/** Countries change their clocks' rules. A worker that knows newer ones compiles the Schedules made from cron again. */
import { ScheduleNotFoundError } from '@temporalio/client';
import { encodeScheduleSpec } from '@temporalio/client/lib/schedule-helpers';
import { randomUUID } from 'node:crypto';
import { RESERVED_ID_PREFIX } from '../../workflows/contract';
import type { Link } from '../client/link';
import { originOf, scheduleSpecOf, ZONE_DATA } from '../client/schedule-spec';
import { messageOf } from '../model/diagnostics';
import type { Log } from './log';

/** A Schedule that is left as it was still fires, so a failure is only a warning. */
export async function applyZoneRules(link: Link, log: Log): Promise<void> {
  const warn = (subject: string) => (error: unknown) => {
    if (!(error instanceof ScheduleNotFoundError))
      log.warn(
        { reason: messageOf(error) },
        `${subject} cannot be held against the time zone rules ${ZONE_DATA}.`,
      );
  };
  const ids = await link.call(() => outdated(link)).catch(warn('The Schedules'));
  for (const id of ids ?? [])
    await link.call(() => recompile(link, id, log)).catch(warn(`The Schedule ${id}`));
}

async function outdated({ temporal, taskQueue }: Link): Promise<string[]> {
  const ids: string[] = [];
  for await (const { scheduleId, spec } of temporal.schedule.list()) {
    if (!scheduleId.startsWith(`${RESERVED_ID_PREFIX}${taskQueue}/`) || !spec?.calendars?.[0]?.comment)
      continue;
    // A list has only the first calendars, so a long origin can be cut off.
    if ((originOf(spec)?.zoneData ?? '') < ZONE_DATA) ids.push(scheduleId);
  }
  return ids;
}

async function recompile({ temporal, namespace }: Link, scheduleId: string, log: Log): Promise<void> {
  const { spec, raw } = await temporal.schedule.getHandle(scheduleId).describe();
  const origin = originOf(spec);
  if (!origin || origin.zoneData >= ZONE_DATA) return;
  const { structuredCalendar, timezoneName } = encodeScheduleSpec(scheduleSpecOf(origin.cron, origin.zone));
  // The handle's own update sends no token, and so could undo what somebody has changed meanwhile.
  await temporal.workflowService.updateSchedule({
    namespace,
    scheduleId,
    conflictToken: raw.conflictToken,
    requestId: randomUUID(),
    schedule: { ...raw.schedule, spec: { ...raw.schedule?.spec, structuredCalendar, timezoneName } },
  });
  log.info({ schedule: scheduleId }, `Compiled "${origin.cron}" again, by the time zone rules ${ZONE_DATA}.`);
}
