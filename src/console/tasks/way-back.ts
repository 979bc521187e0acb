let search = '';

export function noteInbox(filters: string): void {
  search = filters;
}

/** The inbox with the tab and the filters that it was left with. */
export function inboxPath(): string {
  return `/tasks${search}`;
}
