//! Places a graph in layers: states by their distance from the initial one, and labels between them.

use crate::render::graph::Excerpt;

const SWEEPS: usize = 12;
/// Between two slots in a row of states, and in a row of labels.
const SPACING: [f64; 2] = [26.0, 16.0];

/// A state, a label, or a place where an arrow passes through a row.
pub(super) struct Slot {
    /// Even for a row of states, odd for a row of labels.
    pub row: usize,
    pub x: f64,
    pub width: f64,
    neighbours: Vec<usize>,
}

pub(super) struct Route {
    /// From the source to the target.
    pub slots: Vec<usize>,
    /// The slot that holds the label.
    pub label: usize,
}

/// The first slots are the states, in order.
pub(super) struct Layers {
    pub slots: Vec<Slot>,
    pub routes: Vec<Route>,
    rows: Vec<Vec<usize>>,
}

impl Layers {
    pub fn new(graph: &Excerpt, state_widths: &[f64], label_widths: &[f64]) -> Layers {
        let mut layers = Layers { slots: Vec::new(), routes: Vec::new(), rows: Vec::new() };
        for (node, width) in graph.nodes.iter().zip(state_widths) {
            layers.add(2 * node.layer, *width);
        }
        for (arrow, width) in graph.arrows.iter().zip(label_widths) {
            layers.route(arrow.source, arrow.target, *width);
        }
        layers.order();
        layers.place();
        layers
    }

    fn add(&mut self, row: usize, width: f64) -> usize {
        self.rows.resize_with(self.rows.len().max(row + 1), Vec::new);
        self.rows[row].push(self.slots.len());
        self.slots.push(Slot { row, x: 0.0, width, neighbours: Vec::new() });
        self.slots.len() - 1
    }

    /// An arrow within a layer dips into the row below. No arrow goes down by more than one layer.
    fn route(&mut self, source: usize, target: usize, label_width: f64) {
        let (from, to) = (self.slots[source].row, self.slots[target].row);
        let label = self.add(if to >= from { from + 1 } else { from - 1 }, label_width);
        let passes: Vec<usize> = (to + 1..from.saturating_sub(1)).rev().map(|row| self.add(row, 0.0)).collect();
        let slots = [&[source, label], &passes[..], &[target]].concat();
        for pair in slots.windows(2) {
            self.slots[pair[0]].neighbours.push(pair[1]);
            self.slots[pair[1]].neighbours.push(pair[0]);
        }
        self.routes.push(Route { slots, label });
    }

    /// The mean position of a slot's neighbours, in one row or in any.
    fn pull(&self, slot: usize, row: Option<usize>) -> f64 {
        let neighbours = self.slots[slot].neighbours.iter().map(|&other| &self.slots[other]);
        let chosen = neighbours.filter(|other| row.is_none_or(|row| other.row == row));
        let (sum, count) = chosen.fold((0.0, 0.0), |(sum, count), other| (sum + other.x, count + 1.0));
        if count == 0.0 { self.slots[slot].x } else { sum / count }
    }

    /// Sorts each row by its neighbours in the row before, downwards and upwards, and keeps the least tangled.
    fn order(&mut self) {
        let last = self.rows.len() - 1;
        (0..=last).for_each(|row| self.pack(row, None));
        let mut best = (self.crossings(), self.rows.clone());
        for sweep in 0..SWEEPS {
            for step in 1..=last {
                let (row, before) = if sweep % 2 == 0 { (step, step - 1) } else { (last - step, last - step + 1) };
                let mut slots = std::mem::take(&mut self.rows[row]);
                let key = |slot| (self.pull(slot, Some(before)), self.pull(slot, None));
                slots.sort_by(|&a, &b| key(a).0.total_cmp(&key(b).0).then(key(a).1.total_cmp(&key(b).1)));
                self.rows[row] = slots;
                self.pack(row, Some(before));
            }
            let crossings = self.crossings();
            if crossings <= best.0 {
                best = (crossings, self.rows.clone());
            }
        }
        self.rows = best.1;
    }

    fn crossings(&self) -> usize {
        let in_row = |slots: &Vec<usize>| {
            let (mut ends, mut crossings): (Vec<f64>, usize) = (Vec::new(), 0);
            for slot in slots.iter().map(|&slot| &self.slots[slot]) {
                let neighbours = slot.neighbours.iter().map(|&other| &self.slots[other]);
                let mut below: Vec<f64> =
                    neighbours.filter(|other| other.row > slot.row).map(|other| other.x).collect();
                below.sort_by(f64::total_cmp);
                for x in below {
                    let at = ends.partition_point(|&end| end <= x);
                    crossings += ends.len() - at;
                    ends.insert(at, x);
                }
            }
            crossings
        };
        self.rows.iter().map(in_row).sum()
    }

    fn place(&mut self) {
        let count = self.rows.len();
        (0..count).for_each(|row| self.pack(row, row.checked_sub(1)));
        for _ in 0..4 * SWEEPS {
            (0..count).rev().chain(0..count).for_each(|row| self.pack(row, None));
        }
        let left = self.slots.iter().map(|slot| slot.x - slot.width / 2.0).fold(f64::INFINITY, f64::min);
        self.slots.iter_mut().for_each(|slot| slot.x -= left);
    }

    /// Moves a row as near to its neighbours as its order and widths allow, by pooling slots that press together.
    fn pack(&mut self, row: usize, towards: Option<usize>) {
        let (mut offsets, mut edge) = (Vec::new(), 0.0);
        let mut pools: Vec<(f64, usize)> = Vec::new();
        for &slot in &self.rows[row] {
            let offset = edge + self.slots[slot].width / 2.0;
            edge += self.slots[slot].width + SPACING[row % 2];
            offsets.push(offset);
            let (mut sum, mut count) = (self.pull(slot, towards) - offset, 1);
            while let Some(pool) = pools.pop_if(|pool| pool.0 / pool.1 as f64 > sum / count as f64) {
                (sum, count) = (sum + pool.0, count + pool.1);
            }
            pools.push((sum, count));
        }
        let shifts = pools.into_iter().flat_map(|(sum, count)| std::iter::repeat_n(sum / count as f64, count));
        for ((&slot, offset), shift) in self.rows[row].iter().zip(offsets).zip(shifts) {
            self.slots[slot].x = offset + shift;
        }
    }

    pub fn width(&self) -> f64 {
        self.slots.iter().map(|slot| slot.x + slot.width / 2.0).fold(0.0, f64::max)
    }

    pub fn row_count(&self) -> usize {
        self.rows.len()
    }
}
