/** Points that a trail remembers. */
export const TRAIL_POINTS = 256;
export const TRAIL_BYTES: usize = TRAIL_POINTS * 32;

/**
 * One good's recent points, on a ring. A point is a position and, 16 bytes on, its drift per step; the gaps belong to
 * the other lanes.
 */
@final
@unmanaged
export class Trail {
  ring: usize;
  /** state = origin + scale * position */
  origin: f64;
  scale: f64;
  inverseScale: f64;

  @inline
  static offset(point: u32): usize {
    return <usize>(point & (TRAIL_POINTS - 1)) * 32;
  }

  @inline
  address(point: u32): usize {
    return this.ring + Trail.offset(point);
  }

  @inline
  state(point: u32): f64 {
    return this.origin + this.scale * <f64>load<f32>(this.address(point));
  }

  @inline
  driftPerStep(point: u32): f64 {
    return this.scale * <f64>load<f32>(this.address(point), 16);
  }

  @inline
  position(state: f64): f32 {
    return <f32>((state - this.origin) * this.inverseScale);
  }

  write(point: u32, state: f64, driftPerStep: f64): void {
    store<f32>(this.address(point), this.position(state));
    store<f32>(this.address(point), <f32>(driftPerStep * this.inverseScale), 16);
  }
}
