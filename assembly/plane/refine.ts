// Chooses the next mesh from the errors on the last.
import { Doubles } from "../memory";
import { Errors } from "./errors";
import { Mesh } from "./mesh";
import { Patches } from "./patches";

/** A level above which the entries hold at least the given share of their sum. */
function cutAtShare(entries: Doubles, count: i32, share: f64): f64 {
  let total: f64 = 0;
  for (let k = 0; k < count; k++) total += entries[k];
  let cut = total;
  for (let held: f64 = 0; held < share * total; ) {
    cut *= 0.7;
    held = 0;
    for (let k = 0; k < count; k++) if (entries[k] > cut) held += entries[k];
  }
  return cut;
}

/**
 * Rounds are dear, so this cuts again where that takes few cells: in a layer at the limit that was far from resolved,
 * and wherever the error was too large if the mesh has hardly grown.
 */
function cutAgain(mesh: Mesh, last: Patches, errors: Errors, tolerance: f64, mostCells: i32): Mesh {
  const marks = mesh.noMarks();
  const isSmallStep = 4 * mesh.count < 5 * last.mesh.count;
  for (let k = 0; k < 2 * mesh.count; k++) {
    const cell = mesh.cells[k >> 1];
    const axis = k & 1;
    const onWall = mesh.polar ? axis === 0 && cell.upper0 === 1 : cell.lower(axis) === 0 || cell.upper(axis) === 1;
    const local = errors.local.from(2 * last.cellAround(cell).first);
    const isLayer = onWall && local[axis] > max(4 * tolerance, min(3 * local[1 - axis], 0.1));
    if (isLayer || (isSmallStep && local[axis] > tolerance)) marks[k >> 1] |= <u8>(axis + 1);
  }
  const count = mesh.balance(marks);
  return count > mesh.count && count <= mostCells ? mesh.refined(marks) : mesh;
}

/**
 * The next mesh, which is the same if only rules have to change; null if there is no room for it. Cells whose own error
 * is above `localShare` of the tolerance are cut, and so are those to blame for all but `spared` of it in the carried error.
 */
export function refine(
  last: Patches,
  errors: Errors,
  tolerance: f64,
  localShare: f64,
  spared: f64,
  mostCells: i32,
): Mesh | null {
  const mesh = last.mesh;
  // Far from the tolerance, a large error spoils the cells around it, which may need nothing themselves.
  let localCut = max(localShare * tolerance, max(0.05 * errors.worstLocal, 0.1 * min(errors.worstCarried, 0.5)));
  const blamed = errors.gap > 0 ? 0.8 : 1 - max(0.03, (spared * tolerance) / errors.worstCarried);
  let blameCut = cutAtShare(errors.blame, 2 * mesh.count, blamed);
  for (let attempt = 0; attempt < 5; attempt++) {
    const marks = mesh.noMarks();
    for (let k = 0; k < 2 * mesh.count; k++) {
      const own = <u8>((k & 1) + 1);
      if (errors.local[k] > localCut) marks[k >> 1] |= own;
      if (errors.blame[k] > blameCut) marks[k >> 1] |= last.cures[k >> 1] ? last.cures[k >> 1] : own;
    }
    const count = mesh.balance(marks);
    if (count === mesh.count && attempt > 0) break;
    if (count <= mostCells) return cutAgain(mesh.refined(marks), last, errors, tolerance, mostCells);
    localCut *= 1.5;
    blameCut *= 1.5;
  }
  return null;
}
