import { sentEventOf, type EventOptions } from '../../client/options';
import type { CommandName, Commands } from '../../engine/commands/shapes';
import type { InstanceView } from '../../engine/instance-view';
import type { Start } from '../../engine/messages';
import type { Question, Questions } from '../../engine/questions';
import { DEFAULT_CLOCK, timeAfter } from '../clock';
import { MemoryRuntime } from '../memory-runtime';
import type { Observations } from '../outside';
import type { Scenario } from './scenario';

/** Where one scenario is played: in memory, or on Temporal. */
export interface Stage {
  /** Gives the instance's id. */
  start(process: string, start: Omit<Start, 'id' | 'version'>): Promise<string>;
  /** To all the scenario's instances, and its start events. */
  send(event: Omit<EventOptions, 'instance'>): Promise<unknown>;
  command<K extends CommandName>(instance: string, name: K, command: Commands[K]): Promise<unknown>;
  ask<K extends Question>(
    instance: string,
    question: K,
    ...args: Parameters<Questions[K]>
  ): Promise<ReturnType<Questions[K]>>;
  advance(duration: string): Promise<void>;
  /** The views of the instances that no other has called, oldest first, once nothing is under way. */
  rest(): Promise<InstanceView[]>;
}

export interface Theatre {
  /** Gives the reason instead, if the scenario cannot be played here. */
  stageFor(scenario: Scenario, observations: Observations): Stage | string;
  /** How many scenarios can be played at once. */
  capacity: number;
  close(): Promise<void>;
}

export const IN_MEMORY: Theatre = {
  capacity: 1,
  close: () => Promise.resolve(),
  stageFor({ clock = DEFAULT_CLOCK, definitions, session, settings, stubs, modules }, observations) {
    const services = {
      handlers: observations.stubbing(stubs),
      mailer: observations.mailer,
      settings,
      modules,
    };
    const runtime = new MemoryRuntime(Date.parse(clock), services, observations, true);
    for (const definition of [...definitions, session]) runtime.deploy(definition);
    let sent = 0;
    return {
      async start(process, start): Promise<string> {
        const id = runtime.freeId('instance');
        await runtime.start(process, { ...start, id });
        return id;
      },
      command: (instance, name, command) => runtime.command(instance, name, command),
      ask: <K extends Question>(instance: string, question: K, ...args: Parameters<Questions[K]>) =>
        Promise.resolve(
          (runtime.answers(instance)[question] as (...given: unknown[]) => ReturnType<Questions[K]>)(...args),
        ),
      advance: (duration) => runtime.advanceTo(timeAfter(runtime.now, duration, settings)),
      send: (event) => runtime.send(sentEventOf(`event-${++sent}`, event)),
      rest: () => Promise.resolve(runtime.roots.map((id) => runtime.view(id))),
    };
  },
};
