//! Building a bipartite graph from a dense matrix. A matrix cannot repeat an edge, so nothing is searched.

use super::hint::prefetch;
use super::weights::{WeightList, Weights};
use super::{Error, Graph, IntoWeight, Side, Slot, Vertex, Weight};

/// How many columns are transposed at a time. Sixteen slots are one cache line of a row's list, and the
/// lists of sixteen columns still fit in the cache while they are written.
const COLUMNS_AT_A_TIME: usize = 16;

/// How many rows ahead the transposition fetches its next weights. Each row is a separate allocation, so
/// the processor cannot guess their addresses.
const ROWS_AHEAD: usize = 8;

/// Matrices.
impl Graph {
    /// The bipartite graph of a matrix, built in one pass. O(rows · columns).
    ///
    /// `cell(row, column)` gives the weight of that edge, or `None` for no edge. It is called once for
    /// each cell, row by row. Row `i` is [`Vertex::nth(i)`](Vertex::nth), and is
    /// [declared](Self::declare_side) to be on the left. Column `j` is `Vertex::nth(rows + j)`, on the
    /// right.
    ///
    /// # Example
    /// ```
    /// use symbreak::matching::{Assignment, Objective};
    /// use symbreak::{Dynamic, Graph, Vertex};
    ///
    /// let costs = [[4, 1, 3], [2, 0, 5]];
    /// let graph = Graph::from_matrix(2, 3, |row, column| Some(costs[row][column]))?;
    /// let cheapest = Dynamic::from_graph(graph, Assignment::new(Objective::MinCost))?;
    /// assert_eq!(cheapest.matching_weight().to_f64(), 3.0);
    /// assert_eq!(cheapest.matching_size(), 2);
    /// # Ok::<(), symbreak::Error>(())
    /// ```
    pub fn from_matrix<T: IntoWeight>(
        rows: usize,
        columns: usize,
        cell: impl FnMut(usize, usize) -> Option<T>,
    ) -> Result<Self, Error> {
        let mut graph = Self::with_vertices(rows.saturating_add(columns))?;
        graph.fill_from_matrix(rows, cell)?;
        Ok(graph)
    }

    /// Gives a new graph without edges the edges of a matrix. Its first `rows` vertices are the rows, and
    /// the others are the columns. After an error, the graph must be dropped.
    pub(crate) fn fill_from_matrix<T: IntoWeight>(
        &mut self,
        rows: usize,
        mut cell: impl FnMut(usize, usize) -> Option<T>,
    ) -> Result<(), Error> {
        let columns: usize = self.slot_bound() - rows;
        let mut weights: Vec<WeightList> = Vec::with_capacity(self.slot_bound());
        let mut row_neighbors: Vec<Slot> = vec![Slot::NONE; columns];
        let mut row_weights: Vec<Weight> = vec![Weight::ZERO; columns];
        for row in 0..rows {
            let mut degree: usize = 0;
            for column in 0..columns {
                if let Some(weight) = cell(row, column) {
                    row_neighbors[degree] = Slot((rows + column) as u32);
                    row_weights[degree] = weight.into_weight()?;
                    degree += 1;
                }
            }
            self.fill_vertex(Vertex::nth(row as u32), Side::Left, &row_neighbors[..degree])?;
            weights.push(WeightList::from_slice(&row_weights[..degree]));
            self.edge_count += degree;
        }
        if self.edge_count == rows * columns {
            self.fill_complete_columns(rows, &mut weights)?;
        } else {
            self.fill_columns(rows, &mut weights)?;
        }
        self.weights = Some(Box::new(Weights::from_lists(weights)));
        Ok(())
    }

    /// As [`fill_columns`](Self::fill_columns), for a matrix that has an edge in every cell. Every column then
    /// has the same neighbours, and only the weights need to be transposed.
    fn fill_complete_columns(
        &mut self,
        rows: usize,
        weights: &mut Vec<WeightList>,
    ) -> Result<(), Error> {
        let columns: usize = self.slot_bound() - rows;
        let all_rows: Vec<Slot> = (0..rows as u32).map(Slot).collect();
        let mut block: Vec<[Weight; COLUMNS_AT_A_TIME]> =
            vec![[Weight::ZERO; COLUMNS_AT_A_TIME]; rows];
        for first in (0..columns).step_by(COLUMNS_AT_A_TIME) {
            let width: usize = COLUMNS_AT_A_TIME.min(columns - first);
            for (row, cells) in block.iter_mut().enumerate() {
                prefetch_block(weights.get(row + ROWS_AHEAD), first);
                cells[..width].copy_from_slice(&weights[row][first..first + width]);
            }
            for offset in 0..width {
                self.fill_vertex(
                    Vertex::nth((rows + first + offset) as u32),
                    Side::Right,
                    &all_rows,
                )?;
                weights
                    .push(WeightList::from_vec(block.iter().map(|cells| cells[offset]).collect()));
            }
        }
        Ok(())
    }

    /// Builds the lists of the columns from those of the rows, and appends their weights to `weights`.
    fn fill_columns(&mut self, rows: usize, weights: &mut Vec<WeightList>) -> Result<(), Error> {
        // Each row's list is sorted by column, so one cursor for each row walks through all blocks.
        let mut cursors: Vec<usize> = vec![0; rows];
        let mut block_neighbors: Vec<Slot> = vec![Slot::NONE; COLUMNS_AT_A_TIME * rows];
        let mut block_weights: Vec<Weight> = vec![Weight::ZERO; COLUMNS_AT_A_TIME * rows];
        for first in (rows..self.slot_bound()).step_by(COLUMNS_AT_A_TIME) {
            let mut degrees: [usize; COLUMNS_AT_A_TIME] = [0; COLUMNS_AT_A_TIME];
            for (row, cursor) in cursors.iter_mut().enumerate() {
                let neighbors: &[Slot] = &self.adjacent(Slot(row as u32))[*cursor..];
                for (neighbor, &weight) in neighbors.iter().zip(&weights[row][*cursor..]) {
                    let column: usize = neighbor.index() - first;
                    let Some(degree) = degrees.get_mut(column) else { break };
                    block_neighbors[column * rows + *degree] = Slot(row as u32);
                    block_weights[column * rows + *degree] = weight;
                    *degree += 1;
                    *cursor += 1;
                }
            }
            for (column, degree) in degrees.into_iter().enumerate().take(self.slot_bound() - first)
            {
                let entries = column * rows..column * rows + degree;
                let v = Vertex::nth((first + column) as u32);
                self.fill_vertex(v, Side::Right, &block_neighbors[entries.clone()])?;
                weights.push(WeightList::from_slice(&block_weights[entries]));
            }
        }
        Ok(())
    }

    /// Declares the side of the isolated vertex `v`, and gives it its list of neighbours.
    fn fill_vertex(&mut self, v: Vertex, side: Side, neighbors: &[Slot]) -> Result<(), Error> {
        self.declare_side(v, side)?;
        self.records.sets.fill(v.slot, neighbors);
        if !neighbors.is_empty() {
            self.records.sets.mark_mut(v.slot).rank = self.non_isolated.len() as u32;
            self.non_isolated.push(v.slot);
        }
        Ok(())
    }
}

/// Starts loading the weights that a row has for the block of columns from `first` on.
#[inline(always)]
fn prefetch_block(row: Option<&WeightList>, first: usize) {
    let Some(row) = row else { return };
    // The block is two cache lines long, and may lie across three.
    for offset in [0, COLUMNS_AT_A_TIME / 2, COLUMNS_AT_A_TIME - 1] {
        prefetch(row.as_ptr().wrapping_add(first + offset));
    }
}
