import { LoaderCircle, type LucideIcon } from 'lucide-react';
import type { ComponentProps, ReactNode } from 'react';
import { Link, type LinkProps } from 'react-router';

interface Look {
  tone?: 'plain' | 'primary' | 'danger' | 'quiet';
  icon?: LucideIcon;
  isSmall?: boolean;
}

type ButtonProps = Look & ComponentProps<'button'> & { isBusy?: boolean };

/** A busy one ignores clicks. It is not disabled, which would take the keyboard's focus from it. */
export function Button({
  tone,
  icon: Icon,
  isSmall,
  isBusy,
  children,
  onClick,
  ...rest
}: ButtonProps): ReactNode {
  return (
    <button
      type="button"
      className="button"
      data-look={tone}
      data-small={isSmall}
      aria-disabled={isBusy}
      onClick={isBusy ? (event) => event.preventDefault() : onClick}
      {...rest}
    >
      {isBusy ? <LoaderCircle className="spinner" /> : Icon && <Icon />}
      {children}
    </button>
  );
}

export function IconButton({ label, ...rest }: ButtonProps & { icon: LucideIcon; label: string }): ReactNode {
  return <Button className="button icon-button" tone="quiet" aria-label={label} title={label} {...rest} />;
}

export function LinkButton({ tone, icon: Icon, isSmall, children, ...rest }: Look & LinkProps): ReactNode {
  return (
    <Link className="button" data-look={tone} data-small={isSmall} {...rest}>
      {Icon && <Icon />}
      {children}
    </Link>
  );
}
