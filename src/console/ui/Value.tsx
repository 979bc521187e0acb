import { useState, type ReactNode } from 'react';
import type { Json } from '../../model/json';
import { Button } from './Button';
import { Details } from './Page';
import { absoluteTime } from './times';
import { counted } from './words';

const NUMBER_TAGS = ['$long', '$double', '$float', '$decimal', '$integer'];
const AT_ONCE = { entries: 50, characters: 600 };

function Text({ text }: { text: string }): ReactNode {
  const [isWhole, setWhole] = useState(false);
  if (text === '') return <span className="muted">empty</span>;
  if (isWhole || text.length <= AT_ONCE.characters) return <span className="prose">{text}</span>;
  return (
    <span className="prose">
      {text.slice(0, AT_ONCE.characters)}…{' '}
      <Button isSmall tone="quiet" onClick={() => setWhole(true)}>
        Show all
      </Button>
    </span>
  );
}

/** What is inside is rendered only once it is opened, since a value can be megabytes. */
function Nested({
  summary,
  entries,
  isOpen,
}: {
  summary: string;
  entries: [string, Json][];
  isOpen: boolean;
}): ReactNode {
  const [isShown, setShown] = useState(isOpen);
  const [most, setMost] = useState(AT_ONCE.entries);
  if (entries.length === 0) return <span className="muted">{summary}</span>;
  return (
    <details className="value" open={isShown} onToggle={(event) => setShown(event.currentTarget.open)}>
      <summary>{summary}</summary>
      {isShown && (
        <Details items={entries.slice(0, most).map(([name, each]) => [name, <Value value={each} />])} />
      )}
      {isShown && entries.length > most && (
        <Button isSmall tone="quiet" onClick={() => setMost(most * 4)}>
          Show more
        </Button>
      )}
    </details>
  );
}

/** A variable's value, as a view gives it: with Java's tags read, and lists and records folded. */
export function Value({ value, isOpen = false }: { value: Json | undefined; isOpen?: boolean }): ReactNode {
  if (value === null || value === undefined) return <span className="muted">none</span>;
  if (typeof value === 'string') return <Text text={value} />;
  if (typeof value !== 'object') return <span className="value-literal">{String(value)}</span>;
  if (Array.isArray(value))
    return (
      <Nested
        summary={counted(value.length, 'item')}
        entries={value.map((each, index) => [String(index), each])}
        isOpen={isOpen}
      />
    );
  if (typeof value.$date === 'string') return <time dateTime={value.$date}>{absoluteTime(value.$date)}</time>;
  if ('$omitted' in value) return <span className="muted">not shown here</span>;
  const number = NUMBER_TAGS.map((tag) => value[tag]).find(
    (each) => typeof each === 'string' || typeof each === 'number',
  );
  if (number !== undefined) return <span className="value-literal">{number}</span>;
  const { $type, $stored, ...fields } = value;
  const entries = Object.entries(fields);
  return (
    <Nested
      summary={typeof $type === 'string' ? $type : counted(entries.length, 'field')}
      entries={entries}
      isOpen={isOpen}
    />
  );
}

/** Variables by name. */
export function Values({ values }: { values: Record<string, Json> }): ReactNode {
  return <Details items={Object.entries(values).map(([name, value]) => [name, <Value value={value} />])} />;
}
