// flit-hop TEXT CYCLES: prints the nanoseconds that a flit-hop takes in the network that TEXT describes.
import { nanosecondsPerFlitHop } from './benchmark.ts';

console.log(nanosecondsPerFlitHop(process.argv[2], Number(process.argv[3])));
