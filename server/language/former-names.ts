// Names that a release had, and what they are called now. They are still read, but never offered or listed.

const SETTINGS = new Map([
  ['link.feedback', 'feedback_latency'],
  ['task.period', 'deadline'],
]);

const FIELDS = new Map([
  ['granted', 'owner'],
  ['serving', 'owner'],
  ['budget', 'slack'],
]);

export function currentKey(keyword: string, written: string): string {
  return SETTINGS.get(`${keyword}.${written}`) ?? written;
}

export function currentField(fields: object, written: string): string {
  return Object.hasOwn(fields, written) ? written : (FIELDS.get(written) ?? written);
}
