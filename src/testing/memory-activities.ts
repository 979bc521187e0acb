import type { Application } from '../../activities';
import { abortWork, performWork } from '../../activities/work';
import type { Surroundings } from '../../activities/work/built-in';
import { handlerNameOf, noHandlerFor } from '../../activities/work/classes';
import { runCommand } from '../../activities/work/commands';
import type { Answer, EffectOf } from '../engine/messages';
import type { Job } from '../executor/job';
import type { Trial, Tried } from '../handlers/attempt';
import { invokeHandler } from '../handlers/invoke';
import { invokeModule } from '../modules/invoke';

/** Calls handlers as their activities would, but with no wait between attempts. */
export class MemoryActivities {
  private readonly surroundings: Surroundings | undefined;
  private readonly running = new Map<string, AbortController>();

  constructor(
    private readonly application: Application,
    rest: Pick<Surroundings, 'jobs' | 'now' | 'print'>,
  ) {
    const { work, mailer, permits, storage } = application;
    this.surroundings = work && { ...work, mailer, permits, storage, ...rest };
  }

  invoke({ call }: EffectOf<'invoke'>): Promise<Answer> {
    const { application } = this;
    return persevere((trial) =>
      call.module
        ? invokeModule(application, call, call.module, trial)
        : invokeHandler(application, call, trial),
    );
  }

  async work({ kind, request, item }: EffectOf<'work' | 'abort-work'>): Promise<Answer> {
    const { surroundings } = this;
    if (!surroundings) return {};
    const name = handlerNameOf(item, surroundings.workItems);
    if (name === undefined) return noHandlerFor(item);
    const [key, controller] = [`${request} ${item.instance.id}`, new AbortController()];
    this.running.set(key, controller);
    const perform = kind === 'work' ? performWork : abortWork;
    return persevere((trial) => perform(surroundings, item, trial, name), controller.signal).finally(() =>
      this.running.delete(key),
    );
  }

  interrupt(instance: string, request: number): void {
    this.running.get(`${request} ${instance}`)?.abort();
  }

  async command(job: Job): Promise<Answer> {
    const { surroundings } = this;
    return surroundings ? persevere((trial) => runCommand(surroundings, job, trial)) : {};
  }
}

async function persevere(
  call: (trial: Trial) => Promise<Tried>,
  interruption?: AbortSignal,
): Promise<Answer> {
  for (let attempt = 1; ; attempt++) {
    const { error, retrySeconds, ...answer } = await call({ attempt, interruption });
    if (retrySeconds === undefined || interruption?.aborted) return answer;
  }
}
