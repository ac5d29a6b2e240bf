import { create } from "./arena";

const RANGE: f64 = 4294967296.0;

/** The kernels' seeded generator: linear congruential, with the constants of Knuth's MMIX. */
@unmanaged
export class Random {
  private state: u64;

  static create(seed: u32): Random {
    const random = create<Random>();
    random.state = seed;
    return random;
  }

  /** Uniform in [0, 1). */
  @inline fraction(): f64 {
    return <f64>this.bits() / RANGE;
  }

  /** Uniform among 0 to `count` - 1. */
  @inline below(count: i32): i32 {
    return <i32>((<u64>this.bits() * <u64>count) >> 32);
  }

  /** The high half of the state, as the low bits have short periods. */
  @inline private bits(): u32 {
    this.state = this.state * 6364136223846793005 + 1442695040888963407;
    return <u32>(this.state >> 32);
  }
}
