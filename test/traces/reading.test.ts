import assert from 'node:assert/strict';
import { readdirSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { nodeHost } from '../../server/files/host.ts';
import { readTrace } from '../../server/files/trace/cache.ts';
import { spoolOf, SpoolWriter } from '../../server/files/trace/scratch.ts';
import { Sorter } from '../../server/files/trace/sorter.ts';
import { TableParser } from '../../server/files/trace/table.ts';
import { FileProblem } from '../../server/language/host.ts';
import { SpoolReader } from '../../simulator/traffic/trace-spool.ts';
import { diagnosticsOf } from '../support/model.ts';
import { fileWith, netraceOf, replaying } from './files.ts';

/** [cycle, source, destination, size], in the spool's order. */
function packetsIn({ spool, senders, offsets }) {
  const reader = new SpoolReader(spool, 64);
  return senders.flatMap((src, i) =>
    Array.from({ length: (offsets[i + 1] - offsets[i]) / 4 }, (_, place) => {
      const at = offsets[i] + 4 * place;
      return [reader.cycle(at), src, reader.word(at + 2), reader.word(at + 3)];
    }),
  );
}

const read = (content) => packetsIn(nodeHost.read(fileWith(content), 'trace'));
const PLAIN = '0,1,2,3\n10,4,5,1\n';
const BZIP2 = Buffer.from('QlpoOTFBWSZTWQ1zY6kAAARYAAAQAAR+ACAAIaMmIQwITrUNnUHQPF3JFOFCQDXNjqQ=', 'base64');
const utf16 = (text) => Buffer.from(text, 'utf16le');

describe('reading a trace', () => {
  const forms = {
    'plain CSV': PLAIN,
    'no final line end': PLAIN.trim(),
    'unsorted lines': '10,4,5,1\n0,1,2,3\n',
    'aligned columns': '   0   1\t2  3  \n  10   4\t5  1\n',
    'semicolons and decimal commas': 'cycle;src;dst;size\n0,0;1;2;3,0\n10,0;4;5;1,0\n',
    colons: '0:1:2:3\n10:4:5:1\n',
    'a Markdown table':
      '| cycle | src | dst | size |\n|---|---|---|---|\n| 0 | 1 | 2 | 3 |\n| 10 | 4 | 5 | 1 |\n',
    'columns in another order': 'Size (flits)\tDest\tSource_ID\tTime\n3\t2\t1\t0\n1\t5\t4\t10\n',
    'a header in a comment': '# from a run\n# src dst size cycle\n# seed 1\n1 2 3 0\n4 5 1 10\n',
    'a title': 'Trace of 16 nodes, 2024-01-02\n\n' + PLAIN,
    'a title of four words': 'My own packet trace\n0 1 2 3\n10 4 5 1\n',
    'a spreadsheet':
      'sep=,\nRun 7,,,,\n,,,,\n"cycle","src","dst","size",\n"0","1","2","3",\n10,4,5,1,\n,,,,\n',
    'more columns': ',note,cycle,src,dst,size\n0,"a, ""b""; #c",0,1,2,3\n1,,10,4,5,1\n',
    comments: '// start\n0 1 2 3 # first\n% half way\n10 4 5 1 // last, of all\n',
    "NumPy's floats": '0.000e+00 1.000e+00 2.000e+00 3.000e+00\n1.000e+01 4.0 0x5 +1\n',
    'two files joined': 'cycle,src,dst,size\n0,1,2,3\n\ufeffcycle,src,dst,size\n10,4,5,1\n',
    'a BOM and CRLF': `\ufeff${PLAIN.replaceAll('\n', '\r\n')}`,
    'CR alone': PLAIN.replaceAll('\n', '\r'),
    'UTF-16': utf16(`\ufeff${PLAIN}`),
    'big-endian UTF-16 without a BOM': utf16(PLAIN).swap16(),
    'a title in Windows-1252': Buffer.from(`Übung\n${PLAIN}`, 'latin1'),
    gzip: gzipSync(PLAIN),
    'UTF-16 in gzip': gzipSync(utf16(`\ufeff${PLAIN}`)),
    'two gzip members': Buffer.concat([gzipSync('0,1,2,3\n'), gzipSync('10,4,5,1\n')]),
    bzip2: BZIP2,
    'two bzip2 streams': Buffer.from(
      'QlpoOTFBWSZTWb9Hb7UAAAJYAAAQAAR4ACAAIhhoMAJSn4XckU4UJC/R2+1AQlpoOTFBWSZTWU2jZYkAAANYAAAQAARmACAAIhhoMAhSAuwu5IpwoSCbRssS',
      'base64',
    ),
  };
  for (const [form, content] of Object.entries(forms)) {
    it(`takes ${form}`, () =>
      assert.deepEqual(read(content), [
        [0, 1, 2, 3],
        [10, 4, 5, 1],
      ]));
  }

  it('takes thousands where they can be nothing else', () => {
    assert.deepEqual(read('"1,200",1,2,"1 500"\n1.234.567,1,2,1_000'), [
      [1200, 1, 2, 1500],
      [1234567, 1, 2, 1000],
    ]);
  });

  const flipped = gzipSync(PLAIN, { level: 0 });
  flipped[15] ^= 1;
  const faults = [
    ['0,1,2,3\n\n5,1,x,3\n', /^Line 3 of .*destination, `x`, is not a number/],
    ['1O,1,2,3\n5,1,2,3\n', /^Line 1 of .*cycle, `1O`, is not a number/],
    ['cycle,src,dst\nx,y,2\n5,1,2\n', /^Line 2 of .*cycle, `x`, is not a number/],
    ['0,1,2,3\r\n-5,1,2,3\r\n', /^Line 2 of .*is negative/],
    ['0,1,2,3\n#N/A,1,2,3', /^Line 2 of .*cycle, `#N.A`, is not a number/],
    ['0.5 1 2 3', /cycle, `0.5`, is not a whole number/],
    ['1.000;1;2;3', /decimals or thousands/],
    ['0,1,2,3\n1,000,1,2,3', /^Line 2 .*5 fields, where .* have 4/],
    ['0 1 2 3\n1 2 3', /^Line 2 .*3 fields/],
    ['0,1,2,3\n1,,2,3', /^Line 2 .*source is missing/],
    ['0,1,2,3\n1,1,2', /^Line 2 .*size is missing/],
    ['0,1,2,0', /size is 0/],
    ['1e30,1,2,3', /cycle, .* is past the limit/],
    ['0,1,2,3\n0,1,16,3', /^Line 2 of .*node 16, but the network has nodes 0 to 15/],
    ['0,1,2,3\n0,1,2,70000', /^Line 2 of .*70000 flits/],
    ['0,1,2,3,4', /5 fields.*add a header/],
    ['Quelle,Ziel,Takt,Länge\n1,2,0,3', /^Line 1 .*no column called `cycle`/],
    ['time,tick,src,dst\n0,0,1,2', /Both `time` and `tick`/],
    ['time (ns),src,dst\n0,1,2', /times are in ns/],
    ['cycle,src,dst\n0,"(1,0)","(2,2)"', /by its id/],
    ['cycle,src,dst,payload\n0,1,2,64', /If `payload` holds sizes/],
    ['cycle,src,dst,size\n', /holds no packets/],
    ['words\n'.repeat(50), /^Line 1 .*No packet starts/],
    ['1,'.repeat(100_000), /far too long/],
    ['PK\x03\x04', /spreadsheet/],
    [netraceOf([{ cycle: 0, src: 0, dst: 1 }]), /traffic netrace/],
    [gzipSync(PLAIN).subarray(0, 20), /gzip data is damaged/],
    [flipped, /gzip data is damaged/],
    [BZIP2.subarray(0, 30), /bzip2 data is damaged/],
  ];
  for (const [content, message] of faults) {
    it(`says ${message}`, () => {
      const diagnostics = diagnosticsOf(replaying('trace', content));
      assert.equal(diagnostics.length, 1);
      assert.match(diagnostics[0].message, message);
      assert.equal(diagnostics[0].place.line, 2);
    });
  }

  it('counts lines across pieces, whichever byte a piece ends on', () => {
    for (let padding = 0; padding < 9; padding++) {
      const path = fileWith(`#${' '.repeat(padding)}\r\n${'0,1,2,3\r\n'.repeat(8000)}oops`);
      assert.throws(() => nodeHost.read(path, 'trace'), { line: 8002 });
    }
  });

  it('sorts by source and cycle across runs, and keeps equals in order', () => {
    const packet = fc.tuple(fc.constantFrom(0, 1, 2, 2 ** 32, 2 ** 40 + 1), fc.nat(5), fc.nat(9), fc.nat(9));
    const property = fc.property(
      fc.array(packet, { size: 'medium' }),
      fc.integer({ min: 1, max: 20 }),
      (packets, run) => {
        const [sorter, out] = [new Sorter(run), new SpoolWriter()];
        for (const it of packets) sorter.add(...it);
        const index = sorter.merge(out);
        const sorted = packets.toSorted((a, b) => a[1] - b[1] || a[0] - b[0]);
        assert.deepEqual(packetsIn({ ...index, spool: spoolOf(out.finish()) }), sorted);
      },
    );
    fc.assert(property, { seed: 1 });
  });

  const large = () => fileWith(Array.from({ length: 100_000 }, (_, i) => `${99_999 - i},0,1,2\n`).join(''));

  it('spools a large trace to a file that leaves no name behind', () => {
    const packets = packetsIn(nodeHost.read(large(), 'trace'));
    assert.equal(packets.length, 100_000);
    assert.ok(packets.every(([cycle], i) => cycle === i));
    assert.deepEqual(
      readdirSync(tmpdir()).filter((name) => name.endsWith('.spool')),
      [],
    );
  });

  it('stops at the time limit, with the whole lines that it has read', () => {
    const packets = packetsIn(readTrace(large(), TableParser, 0));
    assert.equal(packets.length, Math.floor(2 ** 16 / '99999,0,1,2\n'.length));
  });

  it('reads a file again only once it has changed, be it good or bad', () => {
    let readings = 0;
    class Counting extends TableParser {
      reading = readings++;
    }
    const path = fileWith('0,1,2,x');
    for (let i = 0; i < 2; i++) assert.throws(() => readTrace(path, Counting, Infinity), { line: 1 });
    writeFileSync(path, PLAIN);
    for (let i = 0; i < 2; i++) assert.equal(packetsIn(readTrace(path, Counting, Infinity)).length, 2);
    assert.equal(readings, 2);
  });

  it('gives a trace or a clear refusal for any damage to a file', () => {
    const netrace = netraceOf([
      { cycle: 0, src: 0, dst: 1, dependents: [1] },
      { cycle: 9, src: 1, dst: 0 },
    ]);
    const samples = [
      ...Object.values(forms).map((it) => ['trace', it]),
      ...Array(10).fill(['netrace', netrace]),
    ];
    const byte = fc.oneof(fc.nat(255), fc.constantFrom(...Buffer.from('0,;" \n#-.e')));
    const edits = fc.array(fc.tuple(fc.nat(200), fc.nat(2), fc.array(byte, { maxLength: 2 })), {
      maxLength: 4,
    });
    const property = fc.property(fc.constantFrom(...samples), edits, ([format, content], changes) => {
      const bytes = [...Buffer.from(content)];
      for (const [at, removed, added] of changes) bytes.splice(at % (bytes.length + 1), removed, ...added);
      try {
        const trace = nodeHost.read(fileWith(Uint8Array.from(bytes)), format);
        assert.ok(trace.spool.length > 0 && Number.isInteger(trace.node.value));
      } catch (error) {
        if (!(error instanceof FileProblem)) throw error;
        assert.doesNotMatch(error.message, /undefined|offset|\n/);
      }
    });
    fc.assert(property, { seed: 1, numRuns: Number(process.env.FUZZ_RUNS ?? 500) });
  });
});
