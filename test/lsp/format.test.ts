import assert from 'node:assert/strict';
import { format } from '../../server/language/editor/index.ts';

describe('the formatter', () => {
  const cases = {
    'sets spaces': [
      'router  at( 3 .. 4,3..4 ){depth=8flits;vcs=k*2}',
      'router at (3..4, 3..4) { depth = 8 flits; vcs = k * 2 }\n',
    ],
    'keeps coordinates and units tight': [
      'flow( 0 , 0 )->(k-1,1){rate=0.1 flits / cycle*50 %}',
      'flow (0,0) -> (k - 1, 1) { rate = 0.1 flits/cycle * 50% }\n',
    ],
    'formats expressions': [
      'never flit.arrive when ! flit.head&&router (1, 0).in.west.vc[ 0 ].occupancy>min(a,- 1)',
      'never flit.arrive when !flit.head && router(1,0).in.west.vc[0].occupancy > min(a, -1)\n',
    ],
    'opens a block that spans lines': [
      'run\n{ seed=1\n\n\n\n      warmup=2 }',
      'run {\n  seed = 1\n\n  warmup = 2\n}\n',
    ],
    'indents lists and continued values': [
      'a {\nb = [\n1,\n[2,\n3]\n]\nc = x\n? y\n: z\n}',
      'a {\n  b = [\n    1,\n    [2,\n      3]\n  ]\n  c = x\n    ? y\n    : z\n}\n',
    ],
    'keeps comments, and aligns those at the ends of lines': [
      '\n\n/* a\n   b */\nrun {//c\n//d\nseed=/*e*/1 //f\nwarmup=100   //g  \n//h\n}\n\n\n//i',
      '/* a\n   b */\nrun { //c\n  //d\n  seed = /*e*/ 1 //f\n  warmup = 100   //g\n  //h\n}\n\n//i\n',
    ],
    'keeps Windows line ends': ['run {\r\nseed=1 // a\r\n}', 'run {\r\n  seed = 1 // a\r\n}\r\n'],
    'leaves an empty file empty': [' \n', ''],
  };
  for (const [title, [text, formatted]] of Object.entries(cases)) {
    it(title, () => assert.equal(format(text).value, formatted));
  }

  it('indents as it is told to', () => {
    assert.equal(format('run {\nseed = 1\n}', { indent: '\t' }).value, 'run {\n\tseed = 1\n}\n');
  });

  it('refuses a file with a syntax error, and says where that is', () => {
    const { value, error } = format('run {}\nrun { seed = }', { path: 'a.noc' });
    assert.deepEqual([value, error?.place.file, error?.place.line], [undefined, 'a.noc', 2]);
  });
});
