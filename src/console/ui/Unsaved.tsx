import { useEffect, type ReactNode } from 'react';
import { useBlocker } from 'react-router';
import { Dialog } from './Dialog';

interface Props {
  isDirty: boolean;
  /** The address's query says what is being edited, so another query is another page. */
  isNamedBySearch?: boolean;
}

/** Asks before a page with changes is left, for another of the console's or for good. */
export function Unsaved({ isDirty, isNamedBySearch = false }: Props): ReactNode {
  const blocker = useBlocker(
    ({ currentLocation: from, nextLocation: to }) =>
      isDirty && (from.pathname !== to.pathname || (isNamedBySearch && from.search !== to.search)),
  );
  useEffect(() => {
    if (!isDirty) return undefined;
    const ask = (event: Event): void => event.preventDefault();
    addEventListener('beforeunload', ask);
    return () => removeEventListener('beforeunload', ask);
  }, [isDirty]);
  return (
    blocker.state === 'blocked' && (
      <Dialog
        title="Leave without saving?"
        confirm="Leave"
        dismiss="Stay"
        isDangerous
        onSubmit={blocker.proceed}
        onClose={blocker.reset}
      >
        <p>Your changes will be lost.</p>
      </Dialog>
    )
  );
}
