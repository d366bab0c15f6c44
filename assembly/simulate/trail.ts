/** Points that a trail remembers. */
export const TRAIL_POINTS = 256;
/** Four trails share these bytes for each point: a vector of positions, then one of their drifts per step. */
export const POINT_BYTES: usize = 32;

/** One good's recent points, on a ring. */
@final
@unmanaged
export class Trail {
  ring: usize;
  /** Bytes from one point to the next. */
  stride: usize;
  /** state = origin + scale * position */
  origin: f64;
  scale: f64;
  inverseScale: f64;

  @inline
  static offset(point: u32, stride: usize): usize {
    return <usize>(point & (TRAIL_POINTS - 1)) * stride;
  }

  @inline
  address(point: u32): usize {
    return this.ring + Trail.offset(point, this.stride);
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
