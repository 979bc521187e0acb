import { CircleAlert, CircleCheck, X } from 'lucide-react';
import { useSyncExternalStore, type ReactNode } from 'react';
import { IconButton } from './Button';

interface Toast {
  id: number;
  text: string;
  tone: 'success' | 'danger';
}

const MOST = 3;
const LIFETIME = { success: 5_000, danger: 15_000 };

let shown: Toast[] = [];
let count = 0;
let notify: (() => void) | undefined;

function show(toasts: Toast[]): void {
  shown = toasts;
  notify?.();
}

function dismiss(id: number): void {
  show(shown.filter((each) => each.id !== id));
}

export function toast(text: string, tone: Toast['tone'] = 'success'): void {
  const id = ++count;
  show([...shown, { id, text, tone }].slice(-MOST));
  setTimeout(() => dismiss(id), LIFETIME[tone]);
}

function subscribe(changed: () => void): () => void {
  notify = changed;
  return () => (notify = undefined);
}

export function Toasts(): ReactNode {
  return (
    <div className="toasts" aria-live="polite">
      {useSyncExternalStore(subscribe, () => shown).map(({ id, text, tone }) => (
        <div key={id} className="card toast" data-tone={tone} role={tone === 'danger' ? 'alert' : undefined}>
          {tone === 'danger' ? <CircleAlert /> : <CircleCheck />}
          <p>{text}</p>
          <IconButton icon={X} label="Dismiss" onClick={() => dismiss(id)} />
        </div>
      ))}
    </div>
  );
}
