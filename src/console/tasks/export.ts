import type { TaskPage, TaskSummary } from '../../client';
import { api, type Query } from '../api';
import { downloadCsv } from '../ui';
import { titleOf } from './labels';

/** Every page of the list. */
export async function exportTasks(query: Query): Promise<void> {
  const tasks: TaskSummary[] = [];
  let cursor: string | null = null;
  do {
    const page: TaskPage = await api.get('/tasks', { ...query, limit: 1_000, cursor });
    tasks.push(...page.items);
    cursor = page.next;
  } while (cursor !== null);
  downloadCsv('tasks.csv', [
    ['Id', 'Task', 'Process', 'Instance', 'State', 'Owner', 'Offered to', 'Priority', 'Due', 'Created'],
    ...tasks.map((task) => {
      const { id, process, instance, state, actor, pool, priority, due, createdAt } = task;
      return [id, titleOf(task), process, instance, state, actor, pool.join(', '), priority, due, createdAt];
    }),
  ]);
}
