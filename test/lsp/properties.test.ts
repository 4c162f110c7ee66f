import * as check from './properties.ts';

describe('any text', () => {
  const { everyStatement, samples } = check;
  it('gets answers at every prefix', () => check.everyPrefix(everyStatement, 2));
  it('gets answers after random edits', () => check.randomEdits(everyStatement, 100));
  it('has the same tree when only its edited part is parsed again', () =>
    check.randomReparses(everyStatement, 60));
  it('is formatted once and for all, with its meaning and comments', () => {
    for (const { text } of samples) check.formatsFaithfully(text);
    check.randomLayouts(everyStatement, 150);
  });
});
