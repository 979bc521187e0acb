import {
  condition,
  continueAsNew,
  defineQuery,
  defineSignal,
  proxyActivities,
  setHandler,
  workflowInfo,
} from '@temporalio/workflow';
import { KEPT_SECONDS } from '../../src/engine/limits';
import type { SentEvent } from '../../src/engine/messages';
import { EXPECT_SIGNAL, MAILBOX_QUERY, POST_SIGNAL, type Activities, type MailboxView } from '../contract';
import { fitsPayload } from '../process/payload';

/** How long an empty mailbox stays, so that it knows a message that is sent again. */
const LINGER = 60_000;
const REMEMBERED = 500;
const LONGEST_PAUSE = 60 * 60 * 1000;

const { offerMessage, startInstances } = proxyActivities<Activities>({
  startToCloseTimeout: '10m',
  heartbeatTimeout: '15s',
});

interface Contents {
  kept: { event: SentEvent; until: number; isNew: boolean }[];
  seen: string[];
  /** The instances that may be waiting, and that a list may not show yet. */
  expecting: string[];
}

/** Holds the messages of one name and one correlation key, and gives each to one instance, oldest first. */
export async function mailbox(contents: Contents = { kept: [], seen: [], expecting: [] }): Promise<void> {
  let isStirred = true;
  let isBusy = true;
  setHandler(defineSignal<[SentEvent]>(POST_SIGNAL), (event) => {
    if (contents.seen.includes(event.id)) return;
    contents.seen = [...contents.seen.slice(-REMEMBERED), event.id];
    contents.kept.push({
      event,
      until: Date.now() + (event.keepSeconds ?? KEPT_SECONDS) * 1000,
      isNew: true,
    });
    isStirred = true;
  });
  setHandler(defineSignal<[string]>(EXPECT_SIGNAL), (instance) => {
    contents.expecting = [...new Set(contents.expecting.slice(-REMEMBERED)).add(instance)];
    isStirred = true;
  });
  setHandler(
    defineQuery<MailboxView>(MAILBOX_QUERY),
    () => ({
      isBusy: isBusy || isStirred,
      kept: contents.kept.map(({ event: { id }, until }) => ({ id, until: new Date(until).toISOString() })),
    }),
    { description: 'The messages that nothing has taken yet' },
  );

  for (let pause = 1_000; ;) {
    [isStirred, isBusy] = [false, true];
    while (!workflowInfo().continueAsNewSuggested && (await deliverOldest(contents)));
    if (workflowInfo().continueAsNewSuggested) {
      if (fitsPayload(contents)) return continueAsNew<typeof mailbox>(contents);
      while (await deliverOldest(contents));
    }
    isBusy = false;
    // An instance says when it begins to wait. Looking again is for one that did so just before this mailbox opened.
    const isEmpty = contents.kept.length === 0;
    const expiry = Math.min(...contents.kept.map(({ until }) => until));
    const wasStirred = await condition(
      () => isStirred,
      isEmpty ? LINGER : Math.max(Math.min(pause, expiry - Date.now()), 1),
    );
    if (isEmpty && !wasStirred) return;
    pause = wasStirred ? 1_000 : Math.min(pause * 8, LONGEST_PAUSE);
  }
}

/** Whether the oldest message is now gone. */
async function deliverOldest(contents: Contents): Promise<boolean> {
  contents.kept = contents.kept.filter(({ until, isNew }) => isNew || until > Date.now());
  const [oldest] = contents.kept;
  if (!oldest) return false;
  const taker = await offerMessage(oldest.event, contents.expecting);
  const started = taker === null && oldest.isNew ? await startInstances(oldest.event) : [];
  contents.expecting = [...new Set([...contents.expecting, ...started])];
  oldest.isNew = false;
  if (taker !== null || started.length > 0) contents.kept.shift();
  return taker !== null || started.length > 0 || oldest.until <= Date.now();
}
