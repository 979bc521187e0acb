import { Columns2, Download, RotateCcw, X } from 'lucide-react';
import { useEffect, useRef, useState, type ReactNode } from 'react';
import type { ProblemDocument } from '../../gateway/problems';
import type { Preparation } from '../../simulation/results';
import { Alert, Button, Card, download, Form, SelectField } from '../ui';
import { fieldOf, keyOf, parametersOf, resourcesOf, SECOND_NAME, typedAt, type Edits } from './edits';
import { EditingContext, Parameter, Row, type Editing } from './fields';
import { NodeCards } from './NodeCards';

interface Props {
  preparation: Preparation;
  edits: readonly Edits[];
  faults: NonNullable<ProblemDocument['errors']>;
  onEdit(edits: Edits[]): void;
  onScenario(name: string): void;
  onRun(): void;
}

export function ParametersTab({ preparation, edits, faults, onEdit, onScenario, onRun }: Props): ReactNode {
  const { setup, scenarios, diagnostics } = preparation;
  const [chosen, setChosen] = useState(edits.length - 1);
  const layer = Math.min(chosen, edits.length - 1);
  const layers = edits.slice(0, layer + 1);
  const names = edits.map(
    (each, index) => typedAt(['name'], [each]) ?? (index === 0 ? setup.name : SECOND_NAME),
  );
  const editing: Editing = {
    layers,
    set: (place, text) => onEdit(edits.with(layer, new Map(edits[layer]).set(keyOf(place), text))),
    faultAt: (place) => faults.find(({ field }) => field === fieldOf(layer, place))?.message.concat('.'),
  };

  // A refusal leads to the scenario that it is about, and there to its first field.
  const form = useRef<HTMLFormElement>(null);
  const [first] = faults;
  useEffect(() => {
    if (!first) return;
    setChosen(Number(first.field.startsWith('compare')));
    const frame = requestAnimationFrame(() =>
      form.current?.querySelector<HTMLElement>('[aria-invalid="true"]')?.focus(),
    );
    return () => cancelAnimationFrame(frame);
  }, [first]);

  const resources = resourcesOf(setup, layers);
  const save = (): void =>
    download(`${names[layer] ?? ''}.json`, `${JSON.stringify(parametersOf(setup, layers), null, 2)}\n`);
  const compare = (): void => {
    onEdit([...edits, new Map()]);
    setChosen(1);
  };
  return (
    <Form ref={form} onSubmit={onRun}>
      <div className="row">
        {edits.length > 1 && (
          <div className="simulate-switch" role="radiogroup" aria-label="The scenario to edit">
            {names.map((name, index) => (
              <label key={index} className="chart-key" data-series={index}>
                <input
                  type="radio"
                  name="layer"
                  className="visually-hidden"
                  checked={index === layer}
                  onChange={() => setChosen(index)}
                />
                {name}
              </label>
            ))}
          </div>
        )}
        <Button
          icon={edits.length > 1 ? X : Columns2}
          onClick={edits.length > 1 ? () => onEdit(edits.slice(0, 1)) : compare}
        >
          {edits.length > 1 ? 'Stop comparing' : 'Compare with a second scenario'}
        </Button>
        {(edits[layer]?.size ?? 0) > 0 && (
          <>
            <Button tone="quiet" icon={RotateCcw} onClick={() => onEdit(edits.with(layer, new Map()))}>
              Undo changes
            </Button>
            <Button tone="quiet" icon={Download} onClick={save}>
              Save as a file
            </Button>
          </>
        )}
      </div>
      {layer > 0 && <p className="muted">It is like “{names[0]}”, but for what you change here.</p>}
      {first && <Alert>It did not run. {faults.map(({ message }) => `${message}.`).join(' ')}</Alert>}
      {diagnostics.map(({ file, line, message, hint }, index) => (
        <Alert key={index} tone="warning">
          {file}, line {line}: {message} {hint}
        </Alert>
      ))}
      <EditingContext value={editing}>
        <Card title="Scenario">
          <div className="simulate-fields">
            {scenarios.length > 1 && layer === 0 && (
              <SelectField
                label="From the file"
                value={setup.name}
                options={scenarios.map((name) => ({ value: name, label: name }))}
                onChange={onScenario}
              />
            )}
            <Parameter
              label="Name"
              place={['name']}
              given={layer === 0 ? setup.name : SECOND_NAME}
              isSettled
            />
            <Parameter
              label="Arrivals"
              place={['arrivals']}
              given={setup.arrivals}
              hint="Such as 6 per hour, or the time between two"
            />
            <Parameter
              label="Open hours a day"
              place={['arrivalHoursPerDay']}
              given={setup.arrivalHoursPerDay}
            />
            {setup.period === null ? (
              <Parameter label="Instances" place={['instances']} given={setup.instances} />
            ) : (
              <Parameter label="Period" place={['period']} given={setup.period} />
            )}
            <Parameter
              label="Seed"
              place={['seed']}
              given={setup.seed}
              hint="The same seed gives the same result"
            />
          </div>
        </Card>
        {resources.length > 0 && (
          <Card title="Resources" isFlush>
            {resources.map(({ name, staff, hoursPerDay, costPerHour }) => (
              <Row key={name} name={name}>
                <Parameter label="Staff" of={name} place={['resources', name, 'staff']} given={staff} />
                <Parameter
                  label="Hours a day"
                  of={name}
                  place={['resources', name, 'hoursPerDay']}
                  given={hoursPerDay}
                />
                <Parameter
                  label="Cost per hour"
                  of={name}
                  place={['resources', name, 'costPerHour']}
                  given={costPerHour}
                />
              </Row>
            ))}
          </Card>
        )}
        <NodeCards nodes={setup.nodes} />
      </EditingContext>
      {/* With several fields, Enter submits a form only if it has such a button. */}
      <button type="submit" hidden />
    </Form>
  );
}
