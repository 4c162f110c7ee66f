// A sweep's folder belongs to one version of one design. Its `sweep.json` says which.
import { basename, join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { Refused } from '../exit.ts';
import { namesIn, prepareFolder, readJson, writeFiles } from '../output/atomic.ts';
import { json } from '../output/formats.ts';
import type { Assignments } from '../report-data.ts';
import { digestOf } from './digests.ts';
import type { Digests, Job } from './job.ts';
import { RUNS, RunStore } from './store.ts';

const MANIFEST = 'sweep.json';
const KIND = 'flitscope sweep';
const FORMAT = 1;

interface Manifest {
  readonly kind: typeof KIND;
  readonly format: number;
  readonly file: string;
  readonly overrides: readonly string[];
  readonly set: Assignments;
  /** Sorted. Their values, and the number of seeds, may differ from one command to the next. */
  readonly names: readonly string[];
  readonly inputs: Digests;
}

export class SweepFolder {
  readonly store: RunStore;
  /** Each input as this process first saw it. */
  private readonly pinned = new Map<string, string>();
  /** The inputs that the folder began with. */
  private original: Digests;

  /** Takes a new or empty folder, or one of the same sweep, and refuses any other untouched. */
  constructor(
    readonly path: string,
    private readonly job: Job,
    names: readonly string[],
    inputs: Digests,
  ) {
    const { overrides, set } = job;
    const file = basename(job.file);
    const manifest: Manifest = {
      kind: KIND,
      format: FORMAT,
      file,
      overrides,
      set,
      names: names.toSorted(),
      inputs,
    };
    this.original = inputs;
    if (namesIn(path).length > 0)
      this.compare(readJson(join(path, MANIFEST)) as Manifest | undefined, manifest);
    else writeFiles(path, { [MANIFEST]: json(manifest) });
    this.verify(inputs);
    prepareFolder(path);
    prepareFolder(join(path, RUNS));
    this.store = new RunStore(path);
  }

  /** Refuses a result that came from other files than the rest. */
  verify(inputs: Digests): void {
    for (const [name, digest] of Object.entries(inputs)) {
      if (!this.pinned.has(name)) this.pinned.set(name, digestOf(this.job, name));
      if (this.pinned.get(name) === digest) continue;
      throw new Refused(
        `${name} has changed since the sweep in ${this.path} began, and results of two versions are never mixed. ` +
          'Name another folder, or delete that one.',
      );
    }
  }

  /** Whether a run read a data file while that was changed. It has been put back since, or we would not be here. */
  isStray(inputs: Digests): boolean {
    return Object.entries(this.original).some(([name, digest]) => (inputs[name] ?? digest) !== digest);
  }

  private compare(found: Manifest | undefined, wanted: Manifest): void {
    const refuse = (what: string): Refused =>
      new Refused(`${this.path} holds ${what}. Name a new or empty folder.`);
    if (found?.kind !== KIND) throw refuse('something other than a sweep');
    if (found.format > FORMAT) throw refuse('a sweep by a newer Flitscope');
    if (!found.inputs || !Array.isArray(found.names)) throw refuse(`a damaged ${MANIFEST}`);
    if (found.file !== wanted.file) throw refuse(`a sweep of ${found.file}`);
    if (!isDeepStrictEqual(found.names, wanted.names)) throw refuse(`a sweep over ${found.names.join(', ')}`);
    if (!isDeepStrictEqual([found.set, found.overrides], [wanted.set, wanted.overrides])) {
      throw refuse(`a sweep with other fixed values, which its ${MANIFEST} lists`);
    }
    this.verify(found.inputs);
    this.original = found.inputs;
  }
}
