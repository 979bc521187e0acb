/** What Tokenway makes of a file, beside its text or in the list of files. */
import { keepPreviousData, useQuery, type UseQueryResult } from '@tanstack/react-query';
import { ListChecks, Workflow } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { Checked } from '../../workspace/shapes';
import { api } from '../api';
import { Diagram } from '../diagram';
import { Badge, Empty, Loading } from '../ui';
import { nameOf, routeOf } from './workspace';

export function useCheck(file: string, text: string): UseQueryResult<Checked> {
  return useQuery({
    queryKey: ['check', file, text],
    queryFn: ({ signal }) => api.post<Checked>(`${routeOf(file)}/check`, { text }, { signal }),
    placeholderData: keepPreviousData,
    gcTime: 0,
  });
}

export async function draw(file: string, text: string, signal?: AbortSignal): Promise<string> {
  return (await api.send('POST', `${routeOf(file)}/diagram`, { body: { text }, signal })).text();
}

/** While the text cannot be drawn, the last picture stays, faded. */
export function Picture({ file, text }: { file: string; text: string }): ReactNode {
  const { data, error } = useQuery({
    queryKey: ['diagram', file, text],
    queryFn: ({ signal }) => draw(file, text, signal),
    gcTime: 0,
  });
  const [last, setLast] = useState(data);
  if (data !== undefined && data !== last) setLast(data);
  if (last === undefined && !error) return <Loading />;
  if (last === undefined)
    return (
      <Empty icon={Workflow} title="There is nothing to draw yet">
        {error?.message.split('\n')[0]}
      </Empty>
    );
  return (
    <div className="design-picture" data-stale={Boolean(error)}>
      <Diagram svg={last} label={nameOf(file)} fills />
    </div>
  );
}

interface OutlineProps {
  checked: Checked | undefined;
  onChoose?(line: number): void;
}

export function Outline({ checked, onChoose }: OutlineProps): ReactNode {
  if (!checked) return <Loading />;
  const { rules = [], types = [], queries = [], package: name } = checked.outline ?? {};
  if (rules.length + types.length + queries.length === 0)
    return (
      <Empty icon={ListChecks} title="No rule is read yet">
        Its rules, queries and types are listed here.
      </Empty>
    );
  const part = (title: string, items: ReactNode[]): ReactNode =>
    items.length > 0 && (
      <section aria-label={title}>
        <h3>
          {title} <Badge>{items.length}</Badge>
        </h3>
        <ul>
          {items.map((item, index) => (
            <li key={index}>{item}</li>
          ))}
        </ul>
      </section>
    );
  const Rule = onChoose ? 'button' : 'div';
  return (
    <div className="design-outline">
      {name && (
        <p className="muted">
          In the package <code>{name}</code>
        </p>
      )}
      {part(
        'Rules',
        rules.map((rule) => (
          <Rule key={rule.line} onClick={onChoose && (() => onChoose(rule.line))}>
            <strong>{rule.name}</strong>
            {rule.group && <Badge tone="accent">{rule.group}</Badge>}
            <span className="muted">{rule.matches.join(', ')}</span>
          </Rule>
        )),
      )}
      {part(
        'Queries',
        queries.map((query) => (
          <div key={query}>
            <strong>{query}</strong>
          </div>
        )),
      )}
      {part(
        'Types',
        types.map((type) => (
          <div key={type.name}>
            <strong>{type.name}</strong>
            <span className="muted">{type.fields.join(', ')}</span>
          </div>
        )),
      )}
    </div>
  );
}
