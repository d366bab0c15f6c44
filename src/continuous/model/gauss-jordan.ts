/**
 * Solves a small linear system by Gauss-Jordan elimination with row pivoting. Each row ends in its right-hand sides, and
 * gives its part of each solution. A singular system gives entries that are not finite.
 */
export function gaussJordan(rows: number[][]): number[][] {
  const entry = (row: number, column: number) => rows[row]?.[column] as number;
  for (let column = 0; column < rows.length; column++) {
    let best = column;
    for (let row = column; row < rows.length; row++)
      if (Math.abs(entry(row, column)) > Math.abs(entry(best, column))) best = row;
    const pivot = (rows[best] as number[]).map((value) => value / entry(best, column));
    rows[best] = rows[column] as number[];
    rows = rows.map((row, index) =>
      index === column ? pivot : row.map((value, k) => value - (row[column] as number) * (pivot[k] as number)),
    );
  }
  return rows.map((row) => row.slice(rows.length));
}
