/** An instance's working memory. */
import { Database, ListOrdered } from 'lucide-react';
import type { ReactNode } from 'react';
import type { AgendaView, InstanceView, Page } from '../../client';
import type { Json } from '../../model/json';
import { Alert, Empty, Loaded, Time, Value } from '../ui';
import { usePart } from './live';
import { LongTable } from './LongTable';

interface Fact {
  handle: number;
  entryPoint?: string;
  fact: Json;
}

export function Facts({ view }: { view: InstanceView }): ReactNode {
  return (
    <Loaded query={usePart<Page<Fact>>(view, 'facts')}>
      {({ items }) => (
        <LongTable
          label="Facts"
          rows={items}
          keyOf={({ handle }) => handle}
          columns={[
            { header: 'Fact', cell: ({ fact }) => <Value value={fact} isOpen={items.length <= 5} /> },
            { header: 'Handle', cell: ({ handle }) => `#${handle}` },
            ...(items.some(({ entryPoint }) => entryPoint)
              ? [{ header: 'Entry point', cell: ({ entryPoint }: Fact) => entryPoint }]
              : []),
          ]}
          empty={
            <Empty icon={Database} title="No facts">
              Rules work on facts, and this instance holds none.
            </Empty>
          }
        />
      )}
    </Loaded>
  );
}

export function Agenda({ view }: { view: InstanceView }): ReactNode {
  return (
    <Loaded query={usePart<AgendaView>(view, 'agenda')}>
      {({ items, total }) => (
        <>
          {total > items.length && (
            <Alert tone="info">
              These are the first {items.length.toLocaleString()} of {total.toLocaleString()}.
            </Alert>
          )}
          <LongTable
            label="Agenda"
            rows={items}
            keyOf={(_, index) => index}
            columns={[
              {
                header: 'Rule',
                cell: ({ rule, due }) => (
                  <>
                    {rule}{' '}
                    {due && (
                      <span className="muted">
                        fires <Time value={due} />
                      </span>
                    )}
                  </>
                ),
              },
              { header: 'Group', cell: ({ group }) => group },
              { header: 'Facts', cell: ({ facts }) => facts.map((handle) => `#${handle}`).join(', ') },
              { header: 'Salience', cell: ({ salience }) => salience, align: 'end' },
            ]}
            empty={<Empty icon={ListOrdered} title="No rule waits to fire" />}
          />
        </>
      )}
    </Loaded>
  );
}
