/** Who takes a route, as bits. */
export const enum By {
  SomePair = 1,
  TheTraffic = 2,
}

export function usage(used: boolean): number {
  return used ? By.SomePair | By.TheTraffic : By.SomePair;
}

/** Traffic per cycle, and who sends it as `By` bits, at each of some places. */
export class Inflow {
  readonly packets: Float64Array;
  readonly flits: Float64Array;
  readonly by: Uint8Array;

  constructor(places: number) {
    this.packets = new Float64Array(places);
    this.flits = new Float64Array(places);
    this.by = new Uint8Array(places);
  }

  add(place: number, by: number, packets: number, flits: number): void {
    this.by[place] |= by;
    this.packets[place] += packets;
    this.flits[place] += flits;
  }

  clear(places: number): void {
    this.packets.fill(0, 0, places);
    this.flits.fill(0, 0, places);
    this.by.fill(0, 0, places);
  }
}
