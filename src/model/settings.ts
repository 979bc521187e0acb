import type { RecordType } from './data';
import type { MailFields } from './definition';
import type { JsonObject } from './json';

/** What an installation decides for all its processes. Running instances follow changes to it. */
export interface Settings {
  /** The IANA time zone of the calendar, and of dates in scripts. */
  zone: string;
  calendar: BusinessCalendar;
  mailTemplates: Record<string, MailFields>;
  /** Names that the expressions of a mail can use beside the process's own. */
  mailVariables: Record<string, string>;
  /** What an expression finds under a name that nothing else has. */
  constants: Record<string, string>;
  /** With them, the durations of BPMN's timers are working time. */
  officeHours?: OfficeHours;
  /** The values that an instance's globals begin with. */
  globals?: JsonObject;
  /** What the configuration says of the application's classes. */
  classes?: RecordType[];
  /** For the `calendars` of rules: by name, a Quartz cron expression of the times that are included. */
  ruleCalendars?: Record<string, string>;
  /** A work item's results fill the next one's inputs of the same name, where nothing is mapped to those. */
  passesResults?: boolean;
  /** The types of the events that some listener wants. */
  listensTo?: string[];
  /** For the handlers that do not run as an ordinary activity: by class, and by the work item's name. */
  routes?: Record<'handlers' | 'workItems', Record<string, Route>> & {
    /** The work items whose handlers have none. */
    ordinary?: string[];
  };
}

/** Where a handler runs. */
export type Route =
  { kind: 'local'; timeoutSeconds: number } | { kind: 'queue'; taskQueue: string } | ForeignRoute;

/** To an activity or a workflow that knows nothing of Tokenway. */
export interface ForeignRoute {
  kind: 'activity' | 'workflow';
  type: string;
  taskQueue: string;
  attempts?: number;
  retryDelaySeconds?: number;
  timeoutSeconds?: number;
}

export interface OfficeHours {
  start: number;
  end: number;
  hoursPerDay: number;
  /** Sunday is 1. */
  weekend: number[];
  /** First and last day, as ISO dates. A year of `*` is any. */
  holidays: [string, string][];
  zone?: string;
}

export interface BusinessCalendar {
  /** Monday first. */
  week: DayPart[][];
  /** First and last day, as ISO dates. */
  holidays: [string, string][];
  hoursPerDay: number;
  hoursPerWeek: number;
  daysPerMonth: number;
  daysPerYear: number;
}

/** Start and end, in minutes after midnight. */
export type DayPart = [number, number];

const WORKDAY: DayPart[] = [
  [9 * 60, 12 * 60],
  [12 * 60 + 30, 17 * 60],
];

const HOLIDAYS_OF_2010 = '01-01 01-18 02-15 05-31 07-05 09-06 10-11 11-11 11-25 11-26 12-24';

function taskMail(subject: string, text: string): MailFields {
  const at = { line: 1, column: 1 };
  return {
    actors: { language: 'el', source: '#{taskInstance.actorId}', at },
    subject: { language: 'el', source: `${subject}: #{taskInstance.name}`, at },
    text: {
      language: 'el',
      source: `${text}\n\nProcess: #{processDefinition.name}\nTask id: #{taskInstance.id}\n`,
      at,
    },
  };
}

/** The calendar is jBPM 3's own, whose only holidays are those of the United States in 2010. */
export const DEFAULT_SETTINGS: Settings = {
  zone: 'UTC',
  calendar: {
    week: [WORKDAY, WORKDAY, WORKDAY, WORKDAY, WORKDAY, [], []],
    holidays: HOLIDAYS_OF_2010.split(' ').map((day) => [`2010-${day}`, `2010-${day}`]),
    hoursPerDay: 7.5,
    hoursPerWeek: 37.5,
    daysPerMonth: 21,
    daysPerYear: 250,
  },
  mailTemplates: {
    'task-assign': taskMail('Task notification', 'The task "#{taskInstance.name}" is now yours.'),
    'task-reminder': taskMail('Task reminder', 'The task "#{taskInstance.name}" is still waiting for you.'),
  },
  mailVariables: {},
  constants: {},
};
