import type { ReactNode } from 'react';

export function Brand(): ReactNode {
  return (
    <span className="brand">
      <svg viewBox="0 0 32 32" aria-hidden>
        <rect width="32" height="32" rx="8" />
        <path d="M7 22h4a4 4 0 0 0 4-4v-3a4 4 0 0 1 4-4" />
        <circle cx="22" cy="11" r="4" />
      </svg>
      Tokenway
    </span>
  );
}
