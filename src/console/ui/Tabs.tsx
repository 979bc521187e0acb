import { useId, type KeyboardEvent, type ReactNode } from 'react';
import { Badge } from './Badge';

interface Props<T> {
  label: string;
  tabs: readonly { id: T; label: string; count?: number }[];
  value: T;
  onChange(id: NoInfer<T>): void;
  /** The chosen tab's panel. */
  children?: ReactNode;
}

export function Tabs<T extends string>({ label, tabs, value, onChange, children }: Props<T>): ReactNode {
  const id = useId();
  const chosen = Math.max(
    0,
    tabs.findIndex((tab) => tab.id === value),
  );
  const move = (event: KeyboardEvent<HTMLElement>): void => {
    const buttons = [...event.currentTarget.querySelectorAll('button')];
    const from = buttons.indexOf(event.target as HTMLButtonElement);
    const index = { ArrowLeft: from - 1, ArrowRight: (from + 1) % tabs.length, Home: 0, End: -1 }[event.key];
    if (index === undefined || event.altKey || event.metaKey) return;
    event.preventDefault();
    buttons.at(index)?.focus();
    buttons.at(index)?.click();
  };
  return (
    <>
      <div className="tabs" role="tablist" aria-label={label} onKeyDown={move}>
        {tabs.map((tab, index) => (
          <button
            key={tab.id}
            type="button"
            role="tab"
            id={`${id}-${index}`}
            aria-selected={index === chosen}
            tabIndex={index === chosen ? 0 : -1}
            onClick={() => onChange(tab.id)}
          >
            {tab.label}
            {tab.count !== undefined && (
              <Badge tone={index === chosen ? 'accent' : 'neutral'}>{tab.count}</Badge>
            )}
          </button>
        ))}
      </div>
      {children && (
        <div className="stack" role="tabpanel" aria-labelledby={`${id}-${chosen}`}>
          {children}
        </div>
      )}
    </>
  );
}
