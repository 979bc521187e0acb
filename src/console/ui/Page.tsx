import { ChevronLeft } from 'lucide-react';
import { Fragment, useEffect, type ReactNode } from 'react';
import { Link } from 'react-router';

export function useTitle(title: string): void {
  useEffect(() => {
    const before = document.title;
    document.title = `${title} · Tokenway`;
    return () => void (document.title = before);
  }, [title]);
}

/** The margins of a page, and the gaps between its parts. It is as high as the window at least. */
export function Page({ isWide, children }: { isWide?: boolean; children: ReactNode }): ReactNode {
  return (
    <div className="page" data-wide={isWide}>
      {children}
    </div>
  );
}

interface HeaderProps {
  /** The tab's title too. */
  title: string;
  subtitle?: ReactNode;
  badges?: ReactNode;
  back?: { to: string; label: string };
  actions?: ReactNode;
}

export function PageHeader({ title, subtitle, badges, back, actions }: HeaderProps): ReactNode {
  useTitle(title);
  return (
    <header className="page-header">
      <div className="page-heading">
        {back && (
          <Link className="page-back" to={back.to}>
            <ChevronLeft />
            {back.label}
          </Link>
        )}
        <div className="row">
          <h1>{title}</h1>
          {badges}
        </div>
        {subtitle && <div className="muted">{subtitle}</div>}
      </div>
      {actions && <div className="row">{actions}</div>}
    </header>
  );
}

interface CardProps {
  title?: string;
  actions?: ReactNode;
  /** With no padding, for a table or a picture. */
  isFlush?: boolean;
  children: ReactNode;
}

export function Card({ title, actions, isFlush, children }: CardProps): ReactNode {
  return (
    <section className="card" aria-label={title}>
      {title && (
        <header className="card-header">
          <h2>{title}</h2>
          {actions && <div className="row">{actions}</div>}
        </header>
      )}
      {isFlush ? children : <div className="card-body stack">{children}</div>}
    </section>
  );
}

/** Names with their values. Those whose value is null, undefined or false are left out. */
export function Details({ items }: { items: readonly (readonly [string, ReactNode])[] }): ReactNode {
  return (
    <dl className="details">
      {items.map(
        ([name, value], index) =>
          (value ?? false) !== false && (
            <Fragment key={index}>
              <dt>{name}</dt>
              <dd>{value}</dd>
            </Fragment>
          ),
      )}
    </dl>
  );
}
