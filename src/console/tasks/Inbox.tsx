import { keepPreviousData } from '@tanstack/react-query';
import { CircleCheckBig, Download } from 'lucide-react';
import { useEffect, type ReactNode } from 'react';
import { useLocation } from 'react-router';
import type { TaskPage } from '../../client';
import { useAction, useApi, type Query } from '../api';
import { useSession } from '../session';
import {
  Alert,
  Button,
  counted,
  Empty,
  LinkButton,
  Loaded,
  Page,
  PageHeader,
  Pager,
  Tabs,
  useFilters,
  usePaging,
} from '../ui';
import { exportTasks } from './export';
import { InboxFilters, NO_FILTERS, queryOf } from './InboxFilters';
import { TaskTable } from './TaskTable';
import { noteInbox } from './way-back';

const PAGE_SIZE = 25;
const LIVE = { refetchInterval: 5_000, placeholderData: keepPreviousData };

/** The tabs, by their scopes. With none, a list has the caller's own tasks and those that they could take. */
function useTabs(query: Query): { id: string; label: string; count?: number }[] {
  const { actor, may } = useSession();
  const { counts } = useApi<TaskPage>('/tasks', { ...query, limit: 1 }, LIVE).data ?? {};
  const administered = useApi<TaskPage>(
    '/tasks',
    { scope: 'administered', limit: 1 },
    { enabled: actor !== null },
  );
  if (actor === null)
    return [
      { id: '', label: "Everybody's", count: counts?.all },
      { id: 'groups', label: 'Unclaimed', count: counts?.groups },
    ];
  return [
    { id: '', label: 'To do', count: counts?.all },
    { id: 'mine', label: 'Mine', count: counts?.mine },
    { id: 'groups', label: "My groups'", count: counts?.groups },
    ...(administered.data?.total ? [{ id: 'administered', label: 'Administered' }] : []),
    ...(may('operate') ? [{ id: 'all', label: "Everybody's" }] : []),
  ];
}

export function Inbox(): ReactNode {
  const { maySome } = useSession();
  const [filters, setFilters] = useFilters({ scope: '', sort: 'newest', ...NO_FILTERS });
  const narrowing = queryOf(filters);
  const tabs = useTabs(narrowing);
  const scope = tabs.find(({ id }) => id === filters.scope)?.id ?? '';
  const query = { ...narrowing, scope, sort: filters.sort };
  const paging = usePaging(filters);
  const page = useApi<TaskPage>('/tasks', { ...query, limit: PAGE_SIZE, cursor: paging.cursor }, LIVE);
  const exporting = useAction(() => exportTasks(query));
  const { search } = useLocation();
  useEffect(() => noteInbox(search), [search]);

  const empty = Object.values(narrowing).some(Boolean) ? (
    <Empty
      title="No task matches"
      action={<Button onClick={() => setFilters(NO_FILTERS)}>Clear the filters</Button>}
    />
  ) : (
    <Empty
      icon={CircleCheckBig}
      tone="success"
      title="Nothing to do"
      action={maySome('start') && <LinkButton to="/start">Start a process</LinkButton>}
    >
      New tasks appear here as they come.
    </Empty>
  );

  return (
    <Page>
      <PageHeader
        title="Tasks"
        actions={
          <Button
            icon={Download}
            isBusy={exporting.isPending}
            disabled={!page.data?.total}
            onClick={() => exporting.mutate()}
          >
            Export CSV
          </Button>
        }
      />
      <Tabs label="Whose tasks" tabs={tabs} value={scope} onChange={(id) => setFilters({ scope: id })}>
        <InboxFilters filters={filters} onChange={setFilters} seen={page.data?.items ?? []} />
        <Loaded query={page}>
          {({ items, next, total, isPartial }) => (
            <>
              {isPartial && (
                <Alert tone="warning">
                  There are too many to list, and these are the newest. Choose a process.
                </Alert>
              )}
              <TaskTable tasks={items} empty={paging.cursor ? <Empty title="No more tasks" /> : empty} />
              <Pager paging={paging} next={next}>
                {total > 0 && counted(total, 'task')}
              </Pager>
            </>
          )}
        </Loaded>
      </Tabs>
    </Page>
  );
}
