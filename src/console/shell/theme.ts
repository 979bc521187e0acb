import { useSyncExternalStore } from 'react';
import { stored } from '../api/stored';

export type Theme = 'light' | 'dark';

const chosen = stored<Theme>('localStorage', 'theme');
const darkSystem = matchMedia('(prefers-color-scheme: dark)');
const systemTheme = (): Theme => (darkSystem.matches ? 'dark' : 'light');

export function applyTheme(): void {
  document.documentElement.dataset.theme = chosen.get() ?? 'system';
}

/** Choosing the system's theme goes back to following the system. */
export function setTheme(theme: Theme): void {
  chosen.set(theme === systemTheme() ? undefined : theme);
  applyTheme();
  darkSystem.dispatchEvent(new Event('change'));
}

function subscribe(changed: () => void): () => void {
  darkSystem.addEventListener('change', changed);
  return () => darkSystem.removeEventListener('change', changed);
}

/** For what cannot take its colours from the style sheet. */
export function useTheme(): Theme {
  return useSyncExternalStore(subscribe, () => chosen.get() ?? systemTheme());
}
