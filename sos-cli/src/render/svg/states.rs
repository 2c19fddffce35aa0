//! A state graph.

use super::layers::{Layers, Route};
use super::{CHARACTER, MARGIN, open};
use crate::render::Drawn;
use crate::render::graph::{Arrow, Excerpt, Node};
use crate::render::page::{Page, clipped};
use sos_reason::lts::{Lts, Marks, State};
use std::collections::BTreeMap;
use unicode_width::UnicodeWidthStr;

const ROW: f64 = 44.0;
const STATE_HEIGHT: f64 = 28.0;
/// How far a loop reaches out to the right of its state.
const LOOP: f64 = 26.0;
/// How far an arrow may run sideways for each unit of height while it is beside a state.
const STEEPEST: f64 = 1.2;
const TOP: f64 = MARGIN + 32.0;
const LONGEST_CAPTION: usize = 48;
/// A larger graph shows its states as numbers, with their text as a tooltip.
const MOST_CAPTIONED: usize = 32;

type Point = (f64, f64);

struct Drawing<'a> {
    lts: &'a Lts,
    graph: Excerpt,
    /// For each node, its whole text and what its box shows.
    captions: Vec<(String, String)>,
    layers: Layers,
}

pub(in crate::render) fn graph(
    page: &mut Page,
    lts: &Lts,
    caption: &dyn Fn(State) -> String,
    marks: Marks<'_>,
) -> Drawn {
    Drawing::new(lts, caption, marks, page.options.max_drawn).write(page)
}

fn box_width(text: &str) -> f64 {
    text.width() as f64 * CHARACTER + 22.0
}

fn small_width(text: &str) -> f64 {
    text.width() as f64 * CHARACTER * 0.9 + 4.0
}

fn y(row: usize) -> f64 {
    TOP + row as f64 * ROW
}

impl<'a> Drawing<'a> {
    fn new(lts: &'a Lts, caption: &dyn Fn(State) -> String, marks: Marks<'_>, max_states: usize) -> Self {
        let graph = Excerpt::of(lts, marks, max_states);
        let texts: Vec<String> = graph.nodes.iter().map(|node| caption(node.state)).collect();
        let is_numbered = texts.len() > MOST_CAPTIONED && texts.iter().any(|text| text.width() > 8);
        let shown =
            |node: &Node, text| if is_numbered { node.state.to_string() } else { clipped(text, LONGEST_CAPTION) };
        let captions: Vec<_> =
            graph.nodes.iter().zip(&texts).map(|(node, text)| (text.clone(), shown(node, text))).collect();
        let mut widths: Vec<f64> = captions.iter().map(|(_, shown)| box_width(shown)).collect();
        graph.loops.iter().for_each(|arrow| widths[arrow.source] += 2.0 * (LOOP + small_width(&arrow.label)));
        let label_widths: Vec<f64> = graph.arrows.iter().map(|arrow| small_width(&arrow.label)).collect();
        let layers = Layers::new(&graph, &widths, &label_widths);
        Drawing { lts, graph, captions, layers }
    }

    fn write(&self, page: &mut Page) -> Drawn {
        let notes = self.notes();
        let width = notes.iter().map(|note| small_width(note)).fold(self.layers.width(), f64::max);
        let bottom = y(self.layers.row_count() - 1) + STATE_HEIGHT / 2.0;
        open(page, width + 2.0 * MARGIN, bottom + MARGIN + 20.0 * notes.len() as f64 + 4.0, "State graph")?;
        page.push(r#"<defs><marker id="head" viewBox="0 0 10 8" refX="9" refY="4" markerWidth="8" markerHeight="7" "#)?;
        writeln!(page, r#"orient="auto"><path class="head" d="M0 0L10 4L0 8L2 4z"/></marker></defs>"#)?;
        writeln!(page, r#"<g transform="translate({:.1})">"#, MARGIN + (width - self.layers.width()) / 2.0)?;
        let (x, top) = (self.centre(0).0, TOP - STATE_HEIGHT / 2.0);
        writeln!(page, r#"<g class="arrow"><path d="M{x:.1} {MARGIN}V{top}"/></g>"#)?;
        for ((arrow, route), ends) in self.graph.arrows.iter().zip(&self.layers.routes).zip(self.ports()) {
            self.arrow(page, arrow, self.centre(route.label), |page| self.path(page, route, ends))?;
        }
        self.graph.loops.iter().try_for_each(|arrow| self.own_loop(page, arrow))?;
        (0..self.graph.nodes.len()).try_for_each(|node| self.state(page, node))?;
        page.push("</g>\n")?;
        for (index, note) in notes.iter().enumerate() {
            writeln!(
                page,
                r#"<text class="note" x="{MARGIN}" y="{}">{note}</text>"#,
                bottom + 28.0 + 20.0 * index as f64
            )?;
        }
        page.push("</svg>\n")
    }

    fn centre(&self, slot: usize) -> Point {
        (self.layers.slots[slot].x, y(self.layers.slots[slot].row))
    }

    fn width(&self, node: usize) -> f64 {
        box_width(&self.captions[node].1)
    }

    /// Each look with whether the node has it, its class and its key.
    fn looks(&self, node: &Node) -> [(bool, &'static str, &'static str); 4] {
        [
            (self.lts.is_final(node.state), " final", "Double border: final."),
            (self.lts.is_deadlock(node.state), " deadlock", "Red: deadlock."),
            (node.is_cut, " cut", "Dashed border: more follows."),
            (node.is_on_run, " marked", "Blue: the run."),
        ]
    }

    fn notes(&self) -> Vec<String> {
        let used =
            |index| self.graph.nodes.iter().map(|node| self.looks(node)[index]).find(|look: &(bool, _, _)| look.0);
        let keys: Vec<&str> = (0..4).filter_map(used).map(|look| look.2).collect();
        self.graph.omission(self.lts).into_iter().chain((!keys.is_empty()).then(|| keys.join(" "))).collect()
    }

    fn state(&self, page: &mut Page, index: usize) -> Drawn {
        let (node, (x, y), (whole, shown)) = (&self.graph.nodes[index], self.centre(index), &self.captions[index]);
        let classes: String = self.looks(node).iter().filter(|look| look.0).map(|look| look.1).collect();
        write!(page, r#"<g class="state{classes}" data-state="{}"><title>"#, node.state)?;
        page.markup(whole)?;
        page.push("</title>")?;
        for inset in [0.0, 3.0].into_iter().take(if self.lts.is_final(node.state) { 2 } else { 1 }) {
            let (width, height) = (self.width(index) - 2.0 * inset, STATE_HEIGHT - 2.0 * inset);
            let (left, top, radius) = (x - width / 2.0, y - height / 2.0, 9.0 - inset);
            write!(page, r#"<rect x="{left:.1}" y="{top}" width="{width:.1}" height="{height}" rx="{radius}"/>"#)?;
        }
        write!(page, r#"<text x="{x:.1}" y="{}">"#, y + 4.5)?;
        page.markup(shown)?;
        page.push("</text></g>\n")
    }

    /// For each arrow, where it leaves its source and where it meets its target. Those on one side are spread out.
    fn ports(&self) -> Vec<[Point; 2]> {
        let mut sides = BTreeMap::<_, Vec<_>>::new();
        for (index, Route { slots, .. }) in self.layers.routes.iter().enumerate() {
            let last = slots.len() - 1;
            for (end, [state, next]) in [[slots[0], slots[1]], [slots[last], slots[last - 1]]].into_iter().enumerate() {
                let (x, y) = self.centre(next);
                sides.entry((state, y > self.centre(state).1)).or_default().push((x, index, end));
            }
        }
        let mut ports = vec![[(0.0, 0.0); 2]; self.layers.routes.len()];
        for ((state, is_below), mut ends) in sides {
            ends.sort_by(|a, b| a.0.total_cmp(&b.0));
            let (x, y) = self.centre(state);
            let pitch = ((self.width(state) - 8.0) / ends.len() as f64).min(24.0);
            let side = if is_below { y + STATE_HEIGHT / 2.0 } else { y - STATE_HEIGHT / 2.0 };
            for (place, &(_, index, end)) in ends.iter().enumerate() {
                ports[index][end] = (x + pitch * (place as f64 - (ends.len() - 1) as f64 / 2.0), side);
            }
        }
        ports
    }

    fn arrow(&self, page: &mut Page, arrow: &Arrow, (x, y): Point, path: impl FnOnce(&mut Page) -> Drawn) -> Drawn {
        let (source, look) = (self.graph.nodes[arrow.source].state, if arrow.is_silent { " silent" } else { "" });
        let mark = if arrow.is_on_run { " marked" } else { "" };
        write!(page, r#"<g class="arrow{look}{mark}" data-source="{source}">"#)?;
        if arrow.label != arrow.whole_label {
            page.push("<title>").and_then(|()| page.markup(&arrow.whole_label)).and_then(|()| page.push("</title>"))?;
        }
        page.push(r#"<path d=""#)?;
        path(page)?;
        page.push(r#""/>"#)?;
        if !arrow.label.is_empty() {
            let width = small_width(&arrow.label);
            let (left, top) = (x - width / 2.0, y - 8.0);
            write!(page, r#"<rect class="paper" x="{left:.1}" y="{top}" width="{width:.1}" height="16" rx="6"/>"#)?;
            write!(page, r#"<text x="{x:.1}" y="{}">"#, y + 4.0)?;
            page.markup(&arrow.label)?;
            page.push("</text>")?;
        }
        page.push("</g>\n")
    }

    fn own_loop(&self, page: &mut Page, arrow: &Arrow) -> Drawn {
        let (x, y) = self.centre(arrow.source);
        let (side, reach) = (x + self.width(arrow.source) / 2.0, LOOP + 6.0);
        let path = |page: &mut Page| write!(page, "M{side:.1} {}c{reach} -18 {reach} 30 0 12", y - 6.0);
        self.arrow(page, arrow, (side + LOOP + small_width(&arrow.label) / 2.0, y), path)
    }

    fn path(&self, page: &mut Page, route: &Route, [start, end]: [Point; 2]) -> Drawn {
        write!(page, "M{:.1} {}", start.0, start.1)?;
        if start.1 == end.1 {
            let (x, low) = self.centre(route.label);
            return write!(page, "Q{:.1} {low} {x:.1} {low}Q{:.1} {low} {:.1} {}", start.0, end.0, end.0, end.1);
        }
        let passed = route.slots[1..route.slots.len() - 1].iter().map(|&slot| self.centre(slot));
        spline(page, &[start].into_iter().chain(passed).chain([end]).collect::<Vec<_>>())
    }
}

/// A smooth curve through points at different heights, which never swings out beyond them into a neighbour.
fn spline(page: &mut Page, points: &[Point]) -> Drawn {
    let slopes: Vec<f64> = points.windows(2).map(|pair| (pair[1].0 - pair[0].0) / (pair[1].1 - pair[0].1)).collect();
    let slope_at = |index: usize| {
        let (before, after) = (slopes[index.saturating_sub(1)], slopes[index.min(slopes.len() - 1)]);
        let mean = if before * after > 0.0 { 2.0 * before * after / (before + after) } else { 0.0 };
        if index.is_multiple_of(2) { mean.clamp(-STEEPEST, STEEPEST) } else { mean }
    };
    points.windows(2).enumerate().try_for_each(|(index, pair)| {
        let (from, to, third) = (pair[0], pair[1], (pair[1].1 - pair[0].1) / 3.0);
        let (first, second) = (from.0 + slope_at(index) * third, to.0 - slope_at(index + 1) * third);
        write!(page, "C{first:.1} {:.1} {second:.1} {:.1} {:.1} {}", from.1 + third, to.1 - third, to.0, to.1)
    })
}
