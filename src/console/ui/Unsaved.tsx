import { useEffect, type ReactNode } from 'react';
import { useBlocker } from 'react-router';
import { Dialog } from './Dialog';

/** Asks before a page with changes is left, for another of the console's or for good. */
export function Unsaved({ isDirty }: { isDirty: boolean }): ReactNode {
  const blocker = useBlocker(
    ({ currentLocation, nextLocation }) => isDirty && currentLocation.pathname !== nextLocation.pathname,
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
        <p>What you have typed will be lost.</p>
      </Dialog>
    )
  );
}
