import type { Lattice } from '../../../simulator/topology/lattice.ts';
import { type Line, listOf, percent, rounded } from '../noc-text.ts';
import type { Config } from './config.ts';
import { meanRate, packetsSetting } from './sources.ts';
import { writeScript } from './traffic-script.ts';
import { writeFlows } from './traffic-table.ts';

const PATTERNS = {
  TRAFFIC_RANDOM: 'uniform',
  TRAFFIC_TRANSPOSE1: 'anti_transpose',
  TRAFFIC_TRANSPOSE2: 'transpose',
  TRAFFIC_BIT_REVERSAL: 'bit_reverse',
  TRAFFIC_SHUFFLE: 'shuffle',
  TRAFFIC_BUTTERFLY: 'butterfly',
};
type Pattern = keyof typeof PATTERNS;
type Distribution = Pattern | 'TRAFFIC_TABLE_BASED' | 'TRAFFIC_HARDCODED';

const LACKING = {
  TRAFFIC_LOCAL: 'Write its flows as a traffic table.',
  TRAFFIC_ULOCAL: 'Write its flows as a traffic table.',
  TRAFFIC_HOTSPOT: 'Noxim rejects it too. Import `TRAFFIC_RANDOM`, and change `uniform` to `hotspot`.',
};

export class Traffic {
  private readonly distribution: Distribution | undefined;
  /** Whether it ends by itself. Known once it is written. */
  finite = false;

  constructor(
    private readonly config: Config,
    private readonly mesh: Lattice,
  ) {
    const names = [
      ...(Object.keys(PATTERNS) as Pattern[]),
      'TRAFFIC_TABLE_BASED',
      'TRAFFIC_HARDCODED',
    ] as const;
    this.distribution = config.choice('traffic_distribution', names, LACKING);
  }

  writeLoad(): void {
    const { config, distribution } = this;
    if (!distribution || !(distribution in PATTERNS)) return;
    const rate = rounded(meanRate(...this.chances()));
    config.job.out.statement(config.line('packet_injection_rate', `param load = ${rate} packets/cycle`));
  }

  write(): void {
    const { config, mesh, distribution } = this;
    if (distribution === 'TRAFFIC_TABLE_BASED') writeFlows(config, mesh);
    else if (distribution === 'TRAFFIC_HARDCODED') {
      writeScript(config, mesh);
      this.finite = true;
    } else if (distribution) this.writePattern(distribution);
  }

  private chances(): [pir: number, por: number] {
    const { config } = this;
    return [config.real('packet_injection_rate', 0, 1), config.real('probability_of_retransmission', 0, 1)];
  }

  private writePattern(pattern: Pattern): void {
    const { config, mesh } = this;
    const [pir, por] = this.chances();
    const [width, height] = mesh.sides;
    const clamped = pattern.includes('TRANSPOSE') && width !== height;
    const line = (text: string): Line => config.line('traffic_distribution', text);
    config.job.out.block(line(`traffic ${clamped ? 'permutation' : PATTERNS[pattern]}`), [
      clamped && line(`destinations = ${listOf(this.transposed(pattern === 'TRAFFIC_TRANSPOSE1'))}`),
      config.line('packet_injection_rate', 'rate = load'),
      pir !== por && config.line('probability_of_retransmission', `back_to_back = ${percent(por)}`),
      packetsSetting(config),
    ]);
  }

  /** On a mesh that is not square, what falls outside goes to the nearest node. */
  private transposed(mirrored: boolean): number[] {
    const { mesh } = this;
    return Array.from({ length: mesh.count }, (_, node) => {
      const swapped = mesh.coordinatesOf(node).reverse();
      return mesh.pointAt(
        mesh.sides.map((side, axis) =>
          Math.max(0, Math.min(side - 1, mirrored ? side - 1 - swapped[axis] : swapped[axis])),
        ),
      );
    });
  }
}
