import { useEffect, useReducer, type ReactNode } from 'react';
import { absoluteTime, relativeTime } from './times';

/** How long ago, or how soon. The exact time is its tooltip. */
export function Time({ value }: { value: string | number | null | undefined }): ReactNode {
  const [, tick] = useReducer((count: number) => count + 1, 0);
  useEffect(() => {
    const timer = setInterval(tick, 30_000);
    return () => clearInterval(timer);
  }, []);
  const date = new Date(value ?? NaN);
  if (Number.isNaN(date.getTime())) return null;
  return (
    <time dateTime={date.toISOString()} title={absoluteTime(date.getTime())}>
      {relativeTime(date.getTime(), Date.now())}
    </time>
  );
}
