import { create, Doubles } from "./memory";

/** A list in a packet: its length, then its values. */
@final
@unmanaged
export class List {
  @inline
  get length(): i32 {
    return <i32>load<f64>(changetype<usize>(this));
  }

  @inline
  get values(): Doubles {
    return changetype<Doubles>(changetype<usize>(this) + 8);
  }

  /** A list of one stands for every good. */
  @inline
  forGood(good: i32): f64 {
    return this.values[this.length === 1 ? 0 : good];
  }
}

/** Reads numbers in the order in which the host's `PacketWriter` wrote them. Lists stay where they are. */
@final
@unmanaged
export class Packet {
  private next: Doubles;

  static open(start: Doubles): Packet {
    const packet = create<Packet>();
    packet.next = start;
    return packet;
  }

  number(): f64 {
    const value = this.next[0];
    this.next = this.next.from(1);
    return value;
  }

  integer(): i32 {
    return <i32>this.number();
  }

  list(): List {
    const list = changetype<List>(this.next);
    this.next = this.next.from(1 + list.length);
    return list;
  }
}
