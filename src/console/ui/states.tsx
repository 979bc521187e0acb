import type { UseQueryResult } from '@tanstack/react-query';
import { CircleAlert, Compass, Info, LoaderCircle, Lock, SearchX, type LucideIcon } from 'lucide-react';
import type { ReactNode } from 'react';
import { ApiError } from '../api/client';
import type { Tone } from './Badge';
import { Button, LinkButton } from './Button';

interface EmptyProps {
  icon?: LucideIcon;
  tone?: Tone;
  title: string;
  action?: ReactNode;
  /** Why there is nothing, or what would bring something. */
  children?: ReactNode;
}

export function Empty({
  icon: Icon = SearchX,
  tone = 'neutral',
  title,
  action,
  children,
}: EmptyProps): ReactNode {
  return (
    <div className="state" data-tone={tone} role={tone === 'danger' ? 'alert' : undefined}>
      <span className="state-icon">
        <Icon />
      </span>
      <h2>{title}</h2>
      {children && <p>{children}</p>}
      {action}
    </div>
  );
}

export function Loading(): ReactNode {
  return (
    <div className="state" role="status">
      <LoaderCircle className="spinner" />
      <span className="visually-hidden">Loading</span>
    </div>
  );
}

export function ErrorState({ error, retry }: { error: unknown; retry?(): unknown }): ReactNode {
  const message = error instanceof Error ? error.message : String(error);
  const { status, problem } = error instanceof ApiError ? error : {};
  if (status === 403)
    return (
      <Empty icon={Lock} title="This is not open to you">
        {message}
      </Empty>
    );
  if (status === 404) return <Empty title="Not found">{message}</Empty>;
  return (
    <Empty
      icon={CircleAlert}
      tone="danger"
      title="This could not be loaded"
      action={retry && <Button onClick={() => retry()}>Try again</Button>}
    >
      {message} {status === 500 && problem?.requestId && `The request was ${problem.requestId}.`}
    </Empty>
  );
}

export function NotFound(): ReactNode {
  return (
    <Empty
      icon={Compass}
      title="There is no such page"
      action={<LinkButton to="/">Go to the console</LinkButton>}
    >
      Check the address.
    </Empty>
  );
}

export function Alert({ tone = 'danger', children }: { tone?: Tone; children: ReactNode }): ReactNode {
  return (
    <div className="alert" data-tone={tone} role={tone === 'danger' ? 'alert' : 'status'}>
      {tone === 'danger' || tone === 'warning' ? <CircleAlert /> : <Info />}
      <div>{children}</div>
    </div>
  );
}

/** A query's loading and error states. What has once been read stays, with a warning, when reading it again fails. */
export function Loaded<T>({
  query,
  children,
}: {
  query: Pick<UseQueryResult<T>, 'data' | 'error' | 'refetch'>;
  children(data: T): ReactNode;
}): ReactNode {
  const { data, error, refetch } = query;
  if (data === undefined) return error ? <ErrorState error={error} retry={refetch} /> : <Loading />;
  return (
    <>
      {error && <Alert tone="warning">This may be out of date. {error.message}</Alert>}
      {children(data)}
    </>
  );
}
