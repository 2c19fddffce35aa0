//! A state graph.

use super::layers::{Layers, Route};
use super::{CHARACTER, MARGIN, open};
use crate::render::page::{Page, clipped};
use crate::render::{Drawn, Excerpt};
use sos_reason::lts::{Lts, State};
use std::collections::BTreeMap;
use unicode_width::UnicodeWidthStr;

const ROW: f64 = 46.0;
const STATE_HEIGHT: f64 = 28.0;
/// Half the height of the straight stretch that passes a label.
const STRAIGHT: f64 = 7.0;
const TOP: f64 = MARGIN + 32.0;
const LONGEST_CAPTION: usize = 48;
/// A larger graph shows its states as numbers, with their text as a tooltip.
const MOST_CAPTIONED: usize = 32;

type Point = (f64, f64);

pub(in crate::render) fn graph(page: &mut Page, lts: &Lts, caption: &dyn Fn(State) -> String) -> Drawn {
    let graph = Excerpt::of(lts, page.options.max_drawn);
    let captions: Vec<String> = graph.nodes.iter().map(|node| caption(node.state)).collect();
    let is_numbered = captions.len() > MOST_CAPTIONED && captions.iter().any(|caption| caption.width() > 8);
    let shown = graph.nodes.iter().zip(&captions);
    let shown: Vec<String> = shown
        .map(|(node, caption)| if is_numbered { node.state.to_string() } else { clipped(caption, LONGEST_CAPTION) })
        .collect();
    let state_widths: Vec<f64> = shown.iter().map(|text| text.width() as f64 * CHARACTER + 22.0).collect();
    let label_widths: Vec<f64> =
        graph.arrows.iter().map(|arrow| arrow.label.width() as f64 * CHARACTER * 0.9 + 4.0).collect();
    let layers = Layers::new(&graph, &state_widths, &label_widths);

    let notes = notes(&graph, lts);
    let widest_note = notes.iter().map(|note| note.width() as f64 * CHARACTER * 0.9).fold(0.0, f64::max);
    let bottom = y(layers.row_count() - 1) + STATE_HEIGHT / 2.0;
    let width = layers.width().max(widest_note);
    open(page, width + 2.0 * MARGIN, bottom + MARGIN + 20.0 * notes.len() as f64 + 4.0, "State graph")?;
    page.push("<defs><marker id=\"head\" viewBox=\"0 0 10 8\" refX=\"9\" refY=\"4\" markerWidth=\"8\" markerHeight=\"7\" orient=\"auto\">")?;
    page.push("<path class=\"head\" d=\"M0 0L10 4L0 8L2 4z\"/></marker></defs>\n")?;
    writeln!(page, "<g transform=\"translate({:.1})\">", MARGIN + (width - layers.width()) / 2.0)?;
    writeln!(
        page,
        "<g class=\"arrow\"><path d=\"M{:.1} {MARGIN}V{}\"/></g>",
        layers.slots[0].x,
        TOP - STATE_HEIGHT / 2.0
    )?;
    arrows(page, &graph, &layers)?;
    for (index, node) in graph.nodes.iter().enumerate() {
        let looks =
            [(lts.is_final(node.state), " final"), (lts.is_deadlock(node.state), " deadlock"), (node.is_cut, " cut")];
        let looks: String = looks.iter().filter(|(applies, _)| *applies).map(|(_, look)| *look).collect();
        write!(page, "<g class=\"state{looks}\" data-state=\"{}\"><title>", node.state)?;
        page.markup(&captions[index])?;
        let slot = &layers.slots[index];
        state(page, (slot.x, y(slot.row)), slot.width, &shown[index], lts.is_final(node.state))?;
    }
    page.push("</g>\n")?;
    for (index, note) in notes.iter().enumerate() {
        writeln!(
            page,
            "<text class=\"note\" x=\"{MARGIN}\" y=\"{}\">{note}</text>",
            bottom + 28.0 + 20.0 * index as f64
        )?;
    }
    page.push("</svg>\n")
}

fn notes(graph: &Excerpt, lts: &Lts) -> Vec<String> {
    let keys = [
        (graph.nodes.iter().any(|node| lts.is_final(node.state)), "Double border: final."),
        (graph.nodes.iter().any(|node| lts.is_deadlock(node.state)), "Red: deadlock."),
        (graph.nodes.iter().any(|node| node.is_cut), "Dashed border: more follows."),
    ];
    let key: Vec<&str> = keys.iter().filter(|(applies, _)| *applies).map(|(_, key)| *key).collect();
    graph.omission(lts).into_iter().chain((!key.is_empty()).then(|| key.join(" "))).collect()
}

fn y(row: usize) -> f64 {
    TOP + row as f64 * ROW
}

fn state(page: &mut Page, (x, y): Point, width: f64, text: &str, is_final: bool) -> Drawn {
    page.push("</title>")?;
    for inset in [0.0, 3.0].into_iter().take(if is_final { 2 } else { 1 }) {
        let (width, height) = (width - 2.0 * inset, STATE_HEIGHT - 2.0 * inset);
        let (left, top, radius) = (x - width / 2.0, y - height / 2.0, 9.0 - inset);
        write!(page, "<rect x=\"{left:.1}\" y=\"{top}\" width=\"{width:.1}\" height=\"{height}\" rx=\"{radius}\"/>")?;
    }
    write!(page, "<text x=\"{x:.1}\" y=\"{}\">", y + 4.5)?;
    page.markup(text)?;
    page.push("</text></g>\n")
}

/// Where an arrow passes a slot: at its left edge, so that the label stands beside it.
fn passing(layers: &Layers, slot: usize) -> f64 {
    layers.slots[slot].x - layers.slots[slot].width / 2.0
}

/// For each arrow, where it leaves its source and where it meets its target. Those on one side are spread out.
fn ports(layers: &Layers) -> Vec<[Point; 2]> {
    let mut sides: BTreeMap<(usize, bool), Vec<(f64, usize, usize)>> = BTreeMap::new();
    for (index, Route { slots, .. }) in layers.routes.iter().enumerate() {
        let last = slots.len() - 1;
        for (end, [state, next]) in [[slots[0], slots[1]], [slots[last], slots[last - 1]]].into_iter().enumerate() {
            let is_below = layers.slots[next].row > layers.slots[state].row;
            sides.entry((state, is_below)).or_default().push((passing(layers, next), index, end));
        }
    }
    let mut ports = vec![[(0.0, 0.0); 2]; layers.routes.len()];
    for ((state, is_below), mut ends) in sides {
        ends.sort_by(|a, b| a.0.total_cmp(&b.0));
        // The middle of the initial state's top is taken by the arrow that points at it.
        let skipped = if state == 0 && !is_below { 1 } else { 0 };
        let slot = &layers.slots[state];
        let pitch = ((slot.width - 12.0) / (ends.len() + skipped) as f64).min(18.0);
        let side = y(slot.row) + if is_below { STATE_HEIGHT / 2.0 } else { -STATE_HEIGHT / 2.0 };
        for (place, &(_, index, end)) in ends.iter().enumerate() {
            ports[index][end] = (slot.x + pitch * (place as f64 - (ends.len() - 1) as f64 / 2.0), side);
        }
    }
    ports
}

fn arrows(page: &mut Page, graph: &Excerpt, layers: &Layers) -> Drawn {
    for ((arrow, route), [start, end]) in graph.arrows.iter().zip(&layers.routes).zip(ports(layers)) {
        let (source, target) = (graph.nodes[arrow.source].state, graph.nodes[arrow.target].state);
        let look = if arrow.is_silent { " silent" } else { "" };
        write!(page, "<g class=\"arrow{look}\" data-source=\"{source}\" data-target=\"{target}\">")?;
        write!(page, "<path d=\"M{:.1} {}", start.0, start.1)?;
        let label = &layers.slots[route.label];
        let (mut label_x, mut label_y) = (passing(layers, route.label) + 5.0, y(label.row) + 4.0);
        if start.1 == end.1 {
            let (bend, low) = (if start.0 < end.0 { 8.0 } else { -8.0 }, y(label.row) - 10.0);
            let middle = if source == target { (start.0 + end.0) / 2.0 } else { label.x };
            write!(page, "C{:.1} {} {:.1} {low} {middle:.1} {low}", start.0, low - 6.0, middle - bend)?;
            write!(page, "C{:.1} {low} {:.1} {} {:.1} {}", middle + bend, end.0, low - 6.0, end.0, end.1)?;
            (label_x, label_y) = (middle - label.width / 2.0 + 2.0, label_y);
        } else {
            through(page, layers, route, start, end)?;
        }
        write!(page, "\"/><text x=\"{label_x:.1}\" y=\"{label_y}\">")?;
        page.markup(&arrow.label)?;
        page.push("</text></g>\n")?;
    }
    Ok(())
}

fn through(page: &mut Page, layers: &Layers, route: &Route, mut from: Point, end: Point) -> Drawn {
    let direction = (end.1 - from.1).signum();
    let curve = |page: &mut Page, from: Point, to: Point| {
        let middle = (from.1 + to.1) / 2.0;
        write!(page, "C{:.1} {middle} {:.1} {middle} {:.1} {}", from.0, to.0, to.0, to.1)
    };
    for &slot in &route.slots[1..route.slots.len() - 1] {
        let (x, row) = (passing(layers, slot), layers.slots[slot].row);
        let half = direction * if row % 2 == 0 { STATE_HEIGHT / 2.0 } else { STRAIGHT };
        curve(page, from, (x, y(row) - half))?;
        from = (x, y(row) + half);
        write!(page, "V{}", from.1)?;
    }
    curve(page, from, (end.0, end.1 - direction * 6.0))?;
    write!(page, "V{}", end.1)
}
