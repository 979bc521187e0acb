import { ArrowDown, ArrowUp, ChevronRight, Plus, Trash2 } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { Button, IconButton } from '../ui';

interface Props<T> {
  /** What one is called, as in "Add a field". */
  noun: string;
  items: T[];
  onChange(items: T[]): void;
  create(): T;
  titleOf(item: T): string;
  badgesOf(item: T): ReactNode;
  children(item: T, replace: (item: T) => void): ReactNode;
}

/** A list to add to, reorder and remove from, in which one entry at a time is open. */
export function Entries<T>({
  noun,
  items,
  onChange,
  create,
  titleOf,
  badgesOf,
  children,
}: Props<T>): ReactNode {
  // The items have no ids, and a row has to take the focus and its state along when it moves.
  const [kept, setKeys] = useState<number[]>([]);
  const [open, setOpen] = useState<number>();
  const unused = Math.max(-1, ...kept, open ?? -1) + 1;
  const keys = items.map((_, index) => kept[index] ?? unused + index);
  if (keys.length !== kept.length) setKeys(keys);

  const move = (from: number, to: number): void => {
    if (to < 0 || to >= items.length) return;
    const swapped = <U,>(list: U[]): U[] => list.with(from, list[to] as U).with(to, list[from] as U);
    setKeys(swapped(keys));
    onChange(swapped(items));
  };
  const remove = (index: number): void => {
    setKeys(keys.toSpliced(index, 1));
    onChange(items.toSpliced(index, 1));
  };
  const add = (): void => {
    setKeys([...keys, unused]);
    setOpen(unused);
    onChange([...items, create()]);
  };

  return (
    <div className="card form-entries">
      {items.map((item, index) => {
        const [key, title] = [keys[index], titleOf(item)];
        return (
          <div key={key} role="group" aria-label={title}>
            <div className="form-entry">
              <button
                type="button"
                aria-expanded={key === open}
                onClick={() => setOpen(key === open ? undefined : key)}
              >
                <ChevronRight />
                <strong>{title}</strong>
                {badgesOf(item)}
              </button>
              <IconButton
                icon={ArrowUp}
                label={`Move this ${noun} up`}
                aria-disabled={index === 0}
                onClick={() => move(index, index - 1)}
              />
              <IconButton
                icon={ArrowDown}
                label={`Move this ${noun} down`}
                aria-disabled={index === items.length - 1}
                onClick={() => move(index, index + 1)}
              />
              <IconButton icon={Trash2} label={`Remove this ${noun}`} onClick={() => remove(index)} />
            </div>
            {key === open && (
              <div className="stack form-entry-body">
                {children(item, (next) => onChange(items.with(index, next)))}
              </div>
            )}
          </div>
        );
      })}
      <div className="form-entry">
        <Button isSmall tone="quiet" icon={Plus} onClick={add}>
          Add a {noun}
        </Button>
      </div>
    </div>
  );
}
