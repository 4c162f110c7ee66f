import { type Line, listOf, percent, rounded, withUnit } from '../noc-text.ts';
import type { Config } from './config.ts';
import { messageKinds } from './keys.ts';
import { patternOf } from './patterns.ts';
import { callOf, itemsOf } from './syntax.ts';
import type { Nodes } from './topologies.ts';

type Lines = (Line | false)[];

const MOST_CLASSES = 256;

/** Our names for the size, VCs and subnet of each of BookSim's kinds of message. */
const settingsOfKind = {
  read_request: ['packet', 'vcs', 'subnet'],
  read_reply: ['reply', 'reply_vcs', 'reply_subnet'],
  write_request: ['write_packet', 'write_vcs', 'write_subnet'],
  write_reply: ['write_reply', 'write_reply_vcs', 'write_reply_subnet'],
} as const;

/** One of BookSim's traffic classes. */
export class TrafficClass {
  private readonly batch: boolean;
  private readonly readWrite: boolean;

  private constructor(
    private readonly config: Config,
    private readonly index: number,
    /** Tells its names from those of other classes. */
    private readonly suffix: string,
  ) {
    this.batch = config.text('sim_type') === 'batch';
    this.readWrite = config.flag('use_read_write', config.entry('use_read_write', index));
  }

  static allOf(config: Config): TrafficClass[] {
    const length = config.integer('classes', 1, MOST_CLASSES);
    if (length > 1 && config.text('sim_type') === 'batch')
      config.refuse('classes', 'Use one class.', 'batch that classes share');
    return Array.from(
      { length },
      (_, index) => new TrafficClass(config, index, length > 1 ? `${index}` : ''),
    );
  }

  writeLoad(): void {
    if (this.batch) return;
    const { config } = this;
    const inFlits = config.flag('injection_rate_uses_flits') && !this.readWrite;
    const rate = inFlits ? `${this.rate()} flits/cycle` : `${rounded(this.packetRate())} packets/cycle`;
    config.job.out.statement(config.line('injection_rate', `param load${this.suffix} = ${rate}`));
  }

  /** `fixedVcs` is how many VCs the routing uses, whatever the config says. */
  write(nodes: Nodes, fixedVcs: number | undefined): void {
    const { config, index, suffix } = this;
    if (!config.flag('measure_stats', config.entry('measure_stats', index)))
      config.refuse('measure_stats', 'Measure every class.');
    const [header, ...pattern] = patternOf(config, index, nodes);
    const priority =
      config.text('priority') === 'class'
        ? config.integer('class_priority', 0, undefined, config.entry('class_priority', index))
        : 0;
    config.job.out.gap();
    config.job.out.block(header, [
      suffix !== '' && config.line('classes', `class = class${suffix}`),
      priority > 0 && config.line('class_priority', `priority = ${priority}`),
      ...(this.batch
        ? this.batchLines()
        : [config.line('injection_rate', `rate = load${suffix}`), ...this.processLines()]),
      ...(this.readWrite ? this.exchangeLines(fixedVcs === undefined) : this.sizeLines()),
      fixedVcs !== undefined &&
        fixedVcs < config.integer('num_vcs', 1) &&
        config.line('routing_function', `vcs = 0..${fixedVcs - 1}`, "BookSim's routing uses no others"),
      ...pattern,
    ]);
  }

  private rate(): number {
    return this.config.real('injection_rate', this.config.entry('injection_rate', this.index));
  }

  private packetRate(): number {
    if (!this.config.flag('injection_rate_uses_flits')) return this.rate();
    if (this.readWrite) {
      // The mean flits of a request and its reply, which BookSim rounds down.
      return this.rate() / Math.floor(messageKinds.reduce((sum, kind) => sum + this.sizeOf(kind), 0) / 2);
    }
    const { sizes, weights } = this.sizes();
    const flits = sizes.reduce((sum, size, i) => sum + size * weights[i], 0);
    return (this.rate() * weights.reduce((a, b) => a + b)) / (flits || 1);
  }

  private sizeOf(kind: (typeof messageKinds)[number]): number {
    return this.config.integer(`${kind}_size`, 1, undefined, this.config.entry(`${kind}_size`, this.index));
  }

  private sizes(): { sizes: number[]; weights: number[] } {
    const { config, index } = this;
    const listed = (key: 'packet_size' | 'packet_size_rate', min: number): number[] =>
      itemsOf(config.entry(key, index)).map((item) => config.integer(key, min, undefined, item));
    const [sizes, rates] = [listed('packet_size', 1), listed('packet_size_rate', 0)];
    return {
      sizes,
      weights: sizes.map((_, i) => (sizes.length > 1 ? rates[Math.min(i, rates.length - 1)] : 1)),
    };
  }

  private sizeLines(): Lines {
    const { sizes, weights } = this.sizes();
    const flits = sizes.map((size) => withUnit(size, 'flit'));
    return [
      this.config.line('packet_size', `packet = ${flits.length > 1 ? listOf(flits) : flits[0]}`),
      weights.some((it) => it === 0 || it !== weights[0]) &&
        this.config.line('packet_size_rate', `packet_weights = ${listOf(weights)}`),
    ];
  }

  private exchangeLines(withVcs: boolean): Lines {
    const { config } = this;
    const vcs = config.integer('num_vcs', 1);
    // A batch has as many writes as reads, whatever `write_fraction` says.
    const writes = this.batch
      ? 0.5
      : config.real('write_fraction', config.entry('write_fraction', this.index));
    return messageKinds.slice(0, writes === 0 ? 2 : 4).flatMap((kind): Lines => {
      const [size, range, subnet] = settingsOfKind[kind];
      const half = Math.floor(vcs / 2);
      const ends = (kind.endsWith('request') ? [0, half - 1] : [half, vcs - 1]).map((otherwise, i) => {
        const vc = config.integer(`${kind}_${i === 0 ? 'begin' : 'end'}_vc`, -1);
        return vc < 0 ? otherwise : vc;
      });
      if (withVcs && ends[1] >= vcs) {
        const key = `${kind}_end_vc` as const;
        const message = `\`${key}\` is ${ends[1]}${config.has(key) ? '' : ' by default'}, but the last VC is ${vcs - 1}.`;
        config.error(config.has(key) ? key : 'num_vcs', 'out-of-range', message);
      }
      const onSubnet = config.integer(`${kind}_subnet`, 0, config.integer('subnets', 1) - 1);
      return [
        kind === 'write_request' && config.line('write_fraction', `writes = ${percent(writes)}`),
        config.line(`${kind}_size`, `${size} = ${withUnit(this.sizeOf(kind), 'flit')}`),
        withVcs && config.line(`${kind}_begin_vc`, `${range} = ${ends.join('..')}`),
        config.integer('subnets', 1) > 1 && config.line(`${kind}_subnet`, `${subnet} = ${onSubnet}`),
      ];
    });
  }

  private batchLines(): Lines {
    const { config } = this;
    const [batches, outstanding] = [
      config.integer('batch_count', 1),
      config.integer('max_outstanding_requests', -1),
    ];
    return [
      config.line('sim_type', 'rate = 1 packets/cycle', 'as fast as it can'),
      config.line('batch_size', `batch = ${config.integer('batch_size', 1)}`),
      batches > 1 && config.line('batch_count', `batches = ${batches}`),
      this.readWrite && config.line('use_read_write', 'batch_includes_replies = true'),
      outstanding > 0 && config.line('max_outstanding_requests', `outstanding = ${outstanding}`),
    ];
  }

  private processLines(): Lines {
    const { config } = this;
    const { name, args } = callOf(config.entry('injection_process', this.index));
    const rate = this.packetRate();
    if (!config.choice('injection_process', { bernoulli: false, on_off: true }, [], name) || rate <= 0)
      return [];
    const given = (['burst_alpha', 'burst_beta', 'burst_r1'] as const).map((key, i) =>
      i < args.length ? config.real('injection_process', args[i]) : config.real(key),
    );
    const [alpha, beta, peak] = given;
    const turnsOn = alpha < 0 ? (beta * rate) / (peak - rate) : alpha;
    const turnsOff = beta < 0 ? (alpha * (peak - rate)) / rate : beta;
    if (given.filter((it) => it < 0).length !== 1) {
      const message =
        'Exactly one of `burst_alpha`, `burst_beta` and `burst_r1` must be negative. It then follows from the rate.';
      config.error('injection_process', 'incompatible', message);
    } else if (![turnsOn, turnsOff].every((chance) => chance > 0 && chance <= 1)) {
      const message = `At this rate a burst starts with chance ${rounded(turnsOn)} and ends with chance ${rounded(turnsOff)}. Both must be above 0 and at most 1.`;
      config.error('injection_process', 'out-of-range', message);
    }
    return [
      config.line('injection_process', 'process = on_off'),
      config.line('burst_beta', `burst_duration = ${withUnit(rounded(1 / turnsOff), 'cycle')}`),
      config.line('burst_alpha', `pause_duration = ${withUnit(rounded(1 / turnsOn), 'cycle')}`),
    ];
  }
}
