import { useState, type ComponentProps, type ReactNode } from 'react';
import { Button, Table } from '../ui';

const AT_FIRST = 50;

/** For rows that are all at hand, and may be thousands. */
export function LongTable<Row>({ rows, ...rest }: ComponentProps<typeof Table<Row>>): ReactNode {
  const [most, setMost] = useState(AT_FIRST);
  return (
    <>
      <Table rows={rows.slice(0, most)} {...rest} />
      {rows.length > most && (
        <div className="row pager">
          {most.toLocaleString()} of {rows.length.toLocaleString()}
          <Button isSmall onClick={() => setMost(most * 3)}>
            Show more
          </Button>
        </div>
      )}
    </>
  );
}
