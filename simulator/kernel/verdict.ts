import type { Failure, Result, TrafficFigures, Verdict } from '../result.ts';
import { NO_DISTRIBUTION } from './histogram.ts';
import type { Simulation } from './simulation.ts';

/** The result of a finished run. */
export function judge(simulation: Simulation): Result {
  const { expectations } = simulation.model;
  // Expectations see the verdict that the run had without them.
  const result = summarise(simulation);
  const unmet = expectations.filter((it) => !it.holds(result));
  const failures = unmet.map((it): Failure => ({
    kind: 'expect',
    message: `expect ${it.text}: ${it.found(result)}`,
    cycle: simulation.cycle,
    place: it.place,
  }));
  const deadlocked = result.verdict === 'deadlocked';
  // `expect verdict == deadlocked` makes a deadlock a success, but only by naming that very verdict.
  const asked = expectations.some((it) => it.namesVerdict && !it.holds({ ...result, verdict: 'completed' }));
  const sound = !deadlocked && result.failures.length === 0;
  const excused = asked && (result.verdict === 'failed' || result.failures.length === 0);
  return {
    ...result,
    verdict: unmet.length > 0 && !deadlocked ? 'failed' : result.verdict,
    success: unmet.length === 0 && (sound || excused),
    failures: [...result.failures, ...failures],
  };
}

function summarise(simulation: Simulation): Result {
  const { statistics, monitors, schedule, faults } = simulation;
  const { deadlock, saturation, stranded } = schedule.progress;
  const failures = monitors.failures();
  const applies: [Verdict, boolean][] = [
    ['deadlocked', deadlock !== null],
    ['failed', failures.length > 0],
    ['stranded', stranded > 0],
    ['saturated', saturation !== null],
  ];
  // Past saturation, latency only measures how long the run was.
  const meaningful = (figures: TrafficFigures): TrafficFigures =>
    saturation
      ? { ...figures, latency: { packet: NO_DISTRIBUTION, network: NO_DISTRIBUTION, head: NO_DISTRIBUTION } }
      : figures;
  return {
    format: 1,
    verdict: applies.find(([, holds]) => holds)?.[0] ?? 'completed',
    success: !deadlock && failures.length === 0,
    seed: simulation.seed,
    cycles: simulation.cycle + 1,
    window: { start: Math.min(statistics.window.start, simulation.cycle + 1), cycles: statistics.cycles },
    ...meaningful(statistics.figures()),
    deadlock,
    saturation,
    stranded,
    scoreboard: faults?.scoreboard.figures(faults.stranded().all) ?? null,
    failures,
    traffic: statistics.groups.map((group) => ({
      name: group.name,
      ...meaningful(statistics.figures([group])),
    })),
    probes: monitors.probes(),
    metrics: simulation.metrics(),
    links: statistics.links(),
    energy: simulation.energy.figures(),
  };
}
