import { ChevronLeft } from 'lucide-react';
import { useEffect, useRef, useState, type ReactNode } from 'react';
import type { BulkFilter, BulkOperation } from '../../client';
import { api, path, queryClient, useAction } from '../api';
import { ACTIONS, effectOf, type Action } from '../repairs/actions';
import { Button, counted, Dialog, LinkButton, Loaded, SelectField } from '../ui';
import { isUnderWay, wordsFor } from './labels';
import { Options, type ReadOptions } from './options';
import { Progress, Stop, useOperation } from './Progress';

const CHOICES = Object.entries(ACTIONS).map(([value, { label }]) => ({ value: value as Action, label }));

interface Props {
  filter: BulkFilter;
  /** Without it, the dialog asks. */
  action?: Action;
  /** `hasRun` is false if there was no more than a dry run. */
  onClose(hasRun: boolean): void;
}

/** Three steps: what to do, what that would come to, and how it goes. */
export function BulkDialog({ filter, action: given, onClose }: Props): ReactNode {
  const [action, setAction] = useState(
    given ?? (filter.suspended ? 'resume' : (filter.incidents ?? filter.cause) ? 'retry' : 'suspend'),
  );
  const [id, setId] = useState<string>();
  const readOptions = useRef<ReadOptions>(null);
  const options = useRef<object>(undefined);
  const query = useOperation(id);
  const operation = query.data;
  const start = useAction(
    async (rehearsed: BulkOperation | undefined) => {
      // What runs is what was rehearsed, even if a newer version has been deployed since.
      if (!rehearsed) options.current = readOptions.current?.();
      return api.post<BulkOperation>('/bulk-operations', {
        action,
        filter,
        options: options.current,
        // By its id, pressing the button again after a lost answer starts no second one.
        ...(rehearsed ? { id: `${rehearsed.id}-run` } : { dryRun: true }),
      });
    },
    {
      onDone(started) {
        queryClient.setQueryData([path`/bulk-operations/${started.id}`, {}], started);
        setId(started.id);
      },
      showsError: true,
    },
  );
  const hasRun = operation?.dryRun === false;
  const hasEnded = hasRun && !isUnderWay(operation);
  useEffect(() => {
    if (hasEnded)
      void queryClient.invalidateQueries({
        predicate: ({ queryKey: [route] }) => route === '/instances' || route === '/incidents',
      });
  }, [hasEnded]);

  const { label, isFinal } = ACTIONS[action];
  const isReady = operation?.dryRun && operation.state === 'completed' && operation.done > 0;
  const isChoosing = id === undefined;
  const back = (): void => {
    // A dry run that nobody waits for any more.
    if (operation && isUnderWay(operation))
      void api.post(path`/bulk-operations/${operation.id}/cancel`).catch(() => undefined);
    start.reset();
    setId(undefined);
  };
  return (
    <Dialog
      title={isChoosing && !given ? 'Act on instances' : label}
      confirm={
        isChoosing
          ? 'Dry run'
          : isReady
            ? `${label}${label.includes(' ') ? ' in' : ''} ${counted(operation.done, 'instance')}`
            : undefined
      }
      dismiss="Close"
      isDangerous={isReady && isFinal}
      isBusy={start.isPending}
      error={start.error}
      onSubmit={() => (isChoosing || isReady) && start.mutate(operation)}
      onClose={() => onClose(hasRun)}
      actions={
        hasRun ? (
          <>
            <Stop operation={operation} />
            <LinkButton to={path`/operations/${operation.id}`}>Details</LinkButton>
          </>
        ) : (
          !isChoosing && (
            <Button className="button bulk-back" tone="quiet" icon={ChevronLeft} onClick={back} autoFocus>
              Back
            </Button>
          )
        )
      }
    >
      <p className="muted prose">{wordsFor(filter)}.</p>
      {/* It stays, so that going back finds what was typed. */}
      <fieldset className="stack bulk-options" hidden={!isChoosing}>
        {!given && (
          <SelectField<Action> label="Action" options={CHOICES} value={action} onChange={setAction} />
        )}
        <Options key={action} action={action} filter={filter} ref={readOptions} />
      </fieldset>
      {!isChoosing && <Loaded query={query}>{(shown) => <Progress operation={shown} />}</Loaded>}
      {!hasRun && <p>{effectOf(action)}</p>}
      {hasRun && !hasEnded && <p className="muted">It goes on if you close this.</p>}
    </Dialog>
  );
}
