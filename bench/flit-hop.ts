// flit-hop TEXT CYCLES: prints the nanoseconds that a flit-hop takes in the network that TEXT describes, over the last
// three quarters of so many cycles. A flit-hop is one flit through one router.
import { Simulation } from '../simulator/kernel/simulation.ts';
import { cpuSeconds, modelOf } from './benchmark.ts';

const simulation = new Simulation(modelOf(process.argv[2]));
const cycles = Number(process.argv[3]);
const hops = (): number =>
  simulation.fabric.carried
    .subarray(0, simulation.wiring.firstInjection)
    .reduce((sum, flits) => sum + flits, 0);

simulation.runUntil(cycles / 4);
const before = hops();
const seconds = cpuSeconds(() => simulation.runUntil(cycles));
console.log((1e9 * seconds) / (hops() - before));
