import { useState, type ReactNode } from 'react';
import { Button } from './Button';

export interface Paging {
  /** For the list's query. */
  cursor: string | undefined;
  /** Those that led to this page. */
  cursors: string[];
  go(cursors: string[]): void;
}

/** The gateway's cursors lead only forward, so this keeps the way back. Another filter begins at the first page. */
export function usePaging(filter: unknown): Paging {
  const key = JSON.stringify(filter);
  const [kept, keep] = useState({ key, cursors: [] as string[] });
  if (kept.key !== key) keep({ key, cursors: [] });
  const cursors = kept.key === key ? kept.cursors : [];
  return { cursor: cursors.at(-1), cursors, go: (next) => keep({ key, cursors: next }) };
}

interface Props {
  paging: Paging;
  next: string | null;
  /** Such as how many there are. */
  children?: ReactNode;
}

export function Pager({ paging: { cursors, go }, next, children }: Props): ReactNode {
  return (
    <div className="row pager">
      <span>{children}</span>
      {(cursors.length > 0 || next !== null) && (
        <nav className="row" aria-label="Pages">
          Page {cursors.length + 1}
          <Button isSmall disabled={cursors.length === 0} onClick={() => go(cursors.slice(0, -1))}>
            Previous
          </Button>
          <Button
            isSmall
            disabled={next === null}
            onClick={() => next && next !== cursors.at(-1) && go([...cursors, next])}
          >
            Next
          </Button>
        </nav>
      )}
    </div>
  );
}
