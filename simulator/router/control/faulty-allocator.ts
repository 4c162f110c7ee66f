// The `request` and `grant` lines round an allocator. A bank puts this in its allocator's place only in a file with
// faults on control lines, so they cost other runs nothing.
import type { Queue, Wait } from '../../kernel/queue.ts';
import { sense, waitForWire, type WireFault } from '../../kernel/signals.ts';
import type { Simulation } from '../../kernel/simulation.ts';
import type { Model } from '../../model.ts';
import { type Allocator, Requests } from '../allocation/requests.ts';
import { BankInput } from '../input-queue.ts';
import { FalseGrants } from './false-grants.ts';

/** Each output has a wire of both lines for each input port. */
export function allocatorLines(ports: number): Record<string, number> {
  return { request: ports, grant: ports };
}

export function hasWireFaults({ instruments }: Model): boolean {
  return instruments.some(({ part }) => part.strikesWires);
}

/** What the wires need to know of the bank that they are in. */
export interface Wired {
  readonly simulation: Simulation;
  readonly routers: readonly number[];
  /** How many of the allocator's inputs and outputs a port has. */
  readonly inputsPerPort: number;
  readonly outputsPerPort: number;
  /** The input lane behind a request. */
  laneOf(unit: number, input: number, label: number): number;
  /** Whether the front flit of a lane can get further only through the allocator. */
  contends(lane: number): boolean;
  /** A false grant has taken so many flits out of a lane. */
  lost(lane: number, flits: number): void;
}

/** The label of a request that only a faulty wire makes. */
const PHANTOM = -1;

export class FaultyAllocator implements Allocator {
  readonly falseGrants: FalseGrants;
  /** The requests as the allocator reads them. Each label is the index of the true one. */
  private readonly seen = new Requests();

  constructor(
    private readonly sound: Allocator,
    private readonly bank: Wired,
  ) {
    this.falseGrants = new FalseGrants(bank.simulation);
  }

  allocate(unit: number, requests: Requests): void {
    const { seen, bank } = this;
    const router = bank.routers[unit];
    if (!bank.simulation.faults?.signals.struck(router)) return this.sound.allocate(unit, requests);
    this.read(router, requests);
    seen.grants = requests.grants = 0;
    if (seen.count > 0) this.sound.allocate(unit, seen);
    const won = Array.from(seen.granted.subarray(0, seen.grants), (it) => seen.label[it]);
    for (const request of won) {
      if (request !== PHANTOM && this.reads(router, requests, request, 'grant', 1))
        requests.granted[requests.grants++] = request;
    }
    for (let request = 0; request < requests.count; request++) {
      if (!won.includes(request) && this.reads(router, requests, request, 'grant', 0))
        this.grantFalsely(unit, requests, request);
    }
  }

  input(lane: number): Queue {
    return new WiredQueue(this.bank, lane);
  }

  /** How a line's wire for a request reads when it is driven with `level`. */
  private reads(router: number, requests: Requests, request: number, line: string, level: number): boolean {
    const { simulation, inputsPerPort, outputsPerPort } = this.bank;
    const output = Math.floor(requests.output[request] / outputsPerPort);
    const faults = simulation.faults?.signals.active(router, output) ?? [];
    return sense(faults, line, level, Math.floor(requests.input[request] / inputsPerPort), 1) === 1;
  }

  private read(router: number, requests: Requests): void {
    const { seen } = this;
    const { simulation, inputsPerPort, outputsPerPort } = this.bank;
    const { input, output, inputPriority, outputPriority } = requests;
    const ports = simulation.wiring.ports(router);
    const driven = new Set<number>();
    seen.count = 0;
    seen.size = requests.size;
    for (let i = 0; i < requests.count; i++) {
      driven.add(Math.floor(output[i] / outputsPerPort) * ports + Math.floor(input[i] / inputsPerPort));
      if (this.reads(router, requests, i, 'request', 1))
        seen.add(input[i], output[i], i, inputPriority[i], outputPriority[i]);
    }
    for (let to = 0; to < ports; to++) {
      const faults = simulation.faults?.signals.active(router, to) ?? [];
      for (let from = 0; faults.length > 0 && from < ports; from++) {
        if (!driven.has(to * ports + from) && sense(faults, 'request', 0, from, 1) === 1)
          seen.add(from * inputsPerPort, to * outputsPerPort, PHANTOM, inputPriority[0], outputPriority[0]);
      }
    }
  }

  /** An input heeds a grant only if it has asked for that output, and has no other. */
  private grantFalsely(unit: number, requests: Requests, request: number): void {
    const { bank } = this;
    const { buffers } = bank.simulation;
    const { input, output, label } = requests;
    const laneOf = (it: number): number => bank.laneOf(unit, input[it], label[it]);
    const granted = Array.from(requests.granted.subarray(0, requests.grants));
    const lane = laneOf(request);
    if (granted.some((it) => input[it] === input[request]) || !bank.contends(lane)) return;
    const winner = granted.find((it) => output[it] === output[request]);
    if (winner === undefined) requests.granted[requests.grants++] = request;
    else bank.lost(lane, this.falseGrants.merge(lane, buffers.front(laneOf(winner))));
  }
}

class WiredQueue extends BankInput<Wired> {
  override wait(): Wait | undefined {
    const { simulation } = this.bank;
    const { buffers, routes } = simulation;
    if (!this.bank.contends(this.lane)) return super.wait();
    const outputs =
      buffers.held(this.lane) >= 0 ? [routes.outputOf(this.lane)] : this.ways().map(({ port }) => port);
    const waits = outputs.flatMap((output) => {
      const faults = this.lowWires(output);
      return faults.length > 0 ? waitForWire(simulation, this.router, output, faults) : [];
    });
    if (waits.length === 0 || waits.length < outputs.length) return super.wait();
    return waits.find(({ stuck }) => !stuck) ?? waits[0];
  }

  /** The faults that keep its request or its grant from being seen. */
  private lowWires(output: number): WireFault[] {
    const faults = this.bank.simulation.faults?.signals.active(this.router, output) ?? [];
    return faults.filter(({ line, bit }) => bit === this.port && sense(faults, line, 1, bit, 1) === 0);
  }
}
