import type { MouseEvent, ReactNode } from 'react';
import { Link, useNavigate } from 'react-router';

export interface Column<Row> {
  header: string;
  cell(row: Row): ReactNode;
  align?: 'end';
  /** For a column of buttons. A screen reader still gets the header. */
  hidesHeader?: boolean;
  /** It is left out on a phone. */
  isMinor?: boolean;
}

export interface Selection<Row> {
  nameOf(row: Row): string;
  has(row: Row): boolean;
  set(rows: readonly Row[], isSelected: boolean): void;
}

interface Props<Row> {
  label: string;
  columns: readonly Column<Row>[];
  rows: readonly Row[];
  keyOf(row: Row, index: number): string | number;
  /** Makes the first cell a link, which a click anywhere in the row follows. */
  linkOf?(row: Row): string;
  /** Shown in place of a table with no rows. */
  empty?: ReactNode;
  /** Puts a checkbox before each row. */
  selection?: Selection<Row>;
}

function Choice<Row>({
  label,
  rows,
  selection,
}: Pick<Props<Row>, 'label' | 'rows'> & { selection: Selection<Row> }): ReactNode {
  const count = rows.filter((row) => selection.has(row)).length;
  return (
    <label className="checkbox table-choice">
      <input
        type="checkbox"
        aria-label={label}
        checked={count === rows.length}
        ref={(input) => void (input && (input.indeterminate = count > 0 && count < rows.length))}
        onChange={({ target }) => selection.set(rows, target.checked)}
      />
    </label>
  );
}

export function Table<Row>({ label, columns, rows, keyOf, linkOf, empty, selection }: Props<Row>): ReactNode {
  const navigate = useNavigate();
  const follow = ({ target, currentTarget }: MouseEvent, to: string): void => {
    const clicked = target as Element;
    const isPlain = currentTarget.contains(clicked) && !clicked.closest('a, button, input, label, summary');
    if (isPlain && getSelection()?.type !== 'Range') void navigate(to);
  };
  if (rows.length === 0 && empty) return <div className="card table-frame">{empty}</div>;
  return (
    <div className="card table-frame">
      <table className="table" aria-label={label} data-selects={selection !== undefined}>
        <thead>
          <tr>
            {columns.map(({ header, align, hidesHeader }, index) => (
              <th key={header} scope="col" data-align={align}>
                {selection && index === 0 && (
                  <Choice label="Select all on this page" {...{ rows, selection }} />
                )}
                {hidesHeader ? <span className="visually-hidden">{header}</span> : header}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row, rowIndex) => {
            const to = linkOf?.(row);
            return (
              <tr
                key={keyOf(row, rowIndex)}
                data-linked={to !== undefined}
                onClick={to ? (event) => follow(event, to) : undefined}
              >
                {columns.map(({ header, cell, align, hidesHeader, isMinor }, index) => (
                  <td
                    key={header}
                    data-label={hidesHeader ? undefined : header}
                    data-align={align}
                    data-minor={isMinor}
                  >
                    {selection && index === 0 && (
                      <Choice label={`Select ${selection.nameOf(row)}`} rows={[row]} selection={selection} />
                    )}
                    {to && index === 0 ? (
                      <Link className="table-link" to={to}>
                        {cell(row)}
                      </Link>
                    ) : (
                      cell(row)
                    )}
                  </td>
                ))}
              </tr>
            );
          })}
        </tbody>
      </table>
    </div>
  );
}
