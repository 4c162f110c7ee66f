import { type Line, percent, withUnit } from '../noc-text.ts';
import type { Config } from './config.ts';
import type { Key } from './keys.ts';
import { itemsOf } from './syntax.ts';

/** BookSim measures at least so many periods, so that no more than these make a run of fixed length. */
const SETTLED_PERIODS = 3;

function tolerance(config: Config, key: Key, name: string): Line | false {
  const [share, ...others] = itemsOf(config.text(key)).map((item) => config.real(key, item));
  if (others.some((it) => it !== share)) config.refuse(key, 'Give all classes the same.');
  return share >= 0 && config.line(key, `${name} = ${percent(share)}`);
}

function lengths(config: Config, latency: boolean): (Line | false)[] {
  const period = config.integer('sample_period', 1);
  const total = config.integer('max_samples', 1);
  const given = config.integer('warmup_periods');
  const warmup = Math.max(1, given);
  if (warmup >= total) {
    const message = `\`max_samples\` counts the warm-up too, so ${total} leaves no period to measure. Make it more than ${warmup}.`;
    config.error(config.has('max_samples') ? 'max_samples' : 'warmup_periods', 'out-of-range', message);
  }
  const settles = given === 0 || total - warmup > SETTLED_PERIODS;
  const periods = (count: number): string => withUnit(count * period, 'cycle');
  return [
    config.line('warmup_periods', `warmup = ${periods(warmup)}`, given === 0 ? 'at least' : undefined),
    config.line(
      'max_samples',
      `measure = ${periods(total - warmup)}`,
      settles ? 'or until three samples in a row have settled' : undefined,
    ),
    settles && config.line('sample_period', `sample = ${periods(1)}`),
    settles && latency && tolerance(config, 'stopping_thres', 'latency_tolerance'),
    settles && tolerance(config, 'acc_stopping_thres', 'throughput_tolerance'),
    given === 0 && latency && tolerance(config, 'warmup_thres', 'warmup_latency_tolerance'),
    given === 0 && tolerance(config, 'acc_warmup_thres', 'warmup_throughput_tolerance'),
    !latency && config.line('sim_type', 'drain = 0 cycles'),
  ];
}

export function writeRun(config: Config): void {
  const type = config.choice(
    'sim_type',
    { latency: 'latency', throughput: 'throughput', batch: 'batch' },
    [],
  );
  config.requireDefault(
    'include_queuing',
    'Remove it, and read the network latency, which leaves the source queue out.',
  );
  const runs = config.integer('sim_count', 1);
  if (runs > 1) {
    config.warn(
      'sim_count',
      'import-differs',
      `This makes one run. For the mean of ${runs}, use \`noc sweep --seeds ${runs}\`.`,
    );
  }
  if (type !== 'batch' && config.integer('max_outstanding_requests', -1) > 0) {
    const message =
      'BookSim limits outstanding requests only under `sim_type = batch`, and so does the import.';
    config.warn('max_outstanding_requests', 'no-effect', message);
  }
  const timed = config.text('seed') === 'time';
  if (timed)
    config.warn(
      'seed',
      'import-differs',
      'Runs repeat exactly, so the seed is 0, not the time. Use `--seed` for another.',
    );
  config.job.out.block(config.line('sim_type', 'run'), [
    ...(type === 'batch' ? [] : lengths(config, type === 'latency')),
    config.line('seed', `seed = ${timed ? 0 : config.integer('seed', 0, 2 ** 32 - 1)}`),
  ]);
}
