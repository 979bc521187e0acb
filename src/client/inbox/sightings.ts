import type { InstanceView, TaskSummary } from '../../engine/instance-view';
import { fromListed, toListed } from '../../../workflows/listed-tasks';

/** An instance's open tasks, as it told them itself. */
export interface Sighting {
  revision: number;
  at: number;
  /** Absent if the view had only some of them. */
  tasks?: TaskSummary[];
}

const KEPT = 60_000;
const MAX_KEPT = 10_000;

/** What this client has lately seen of instances. It is how a list shows a command that Temporal has yet to index. */
export class Sightings {
  /** The oldest first. */
  private readonly byInstance = new Map<string, Sighting>();

  noteView({ id, process, revision, tasks, isAbridged }: InstanceView): void {
    // A summary of each is kept, and not its variables.
    const summaries = tasks.flatMap((task) =>
      task.isBeingHandled ? [] : [fromListed(id, process, toListed(task))],
    );
    this.note(id, revision, isAbridged ? undefined : summaries);
  }

  note(instance: string, revision: number, tasks: TaskSummary[] | undefined): void {
    const at = performance.now();
    for (const [id, sighting] of this.byInstance) {
      if (at - sighting.at < KEPT && this.byInstance.size < MAX_KEPT) break;
      this.byInstance.delete(id);
    }
    // Answers can overtake each other.
    if (revision < (this.byInstance.get(instance)?.revision ?? 0)) return;
    this.byInstance.delete(instance);
    this.byInstance.set(instance, { revision, at, tasks });
  }

  of(instance: string): Sighting | undefined {
    const sighting = this.byInstance.get(instance);
    return sighting && performance.now() - sighting.at < KEPT ? sighting : undefined;
  }

  /** The instances that were seen after that time. */
  since(time: number): string[] {
    return [...this.byInstance].flatMap(([instance, { at }]) => (at > time ? instance : []));
  }
}
