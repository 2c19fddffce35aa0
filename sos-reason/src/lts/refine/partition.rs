//! Blocks of states that can be split in time proportional to the parts that leave, and that remember how they split.

use crate::lts::graph::{NONE, State};

pub(in crate::lts) struct Partition {
    block_of: Vec<u32>,
    /// The states, those of each block side by side.
    order: Vec<State>,
    position: Vec<u32>,
    blocks: Vec<Block>,
    origins: Vec<Origin>,
    round: u32,
    groups: Vec<Group>,
}

#[derive(Clone, Copy)]
struct Block {
    start: u32,
    end: u32,
    /// During a split: how many of its states are in no group, and which of its groups is the largest.
    clean: u32,
    largest: u32,
}

#[derive(Clone, Copy)]
struct Origin {
    parent: u32,
    round: u32,
}

#[derive(Clone, Copy)]
struct Group {
    block: u32,
    size: u32,
    /// The block that it becomes, unless it stays.
    new_block: u32,
}

impl Partition {
    pub(super) fn new(states: usize) -> Self {
        let order: Vec<State> = (0..states as State).collect();
        Partition {
            block_of: vec![0; states],
            position: order.clone(),
            order,
            blocks: vec![Block { start: 0, end: states as u32, clean: 0, largest: NONE }],
            origins: vec![Origin { parent: NONE, round: 0 }],
            round: 0,
            groups: Vec::new(),
        }
    }

    pub fn len(&self) -> usize {
        self.blocks.len()
    }

    #[inline]
    pub fn block(&self, state: State) -> u32 {
        self.block_of[state as usize]
    }

    pub fn into_blocks(self) -> Vec<u32> {
        self.block_of
    }

    #[inline]
    pub(super) fn is_alone(&self, state: State) -> bool {
        let block = &self.blocks[self.block(state) as usize];
        block.end - block.start == 1
    }

    /// The block that held the state when `round` ended.
    pub fn block_after(&self, state: State, round: u32) -> u32 {
        let mut block = self.block(state);
        while self.origins[block as usize].round > round {
            block = self.origins[block as usize].parent;
        }
        block
    }

    /// The round that put the two states in different blocks, if any did.
    pub fn parted_in(&self, s: State, t: State) -> Option<u32> {
        let (mut a, mut b, mut round) = (self.block(s), self.block(t), None);
        while a != b {
            let younger = if a > b { &mut a } else { &mut b };
            let origin = self.origins[*younger as usize];
            (*younger, round) = (origin.parent, Some(origin.round));
        }
        round
    }

    /// Plays one round: every group becomes a block, and so do the clean states that each block is left with.
    pub(super) fn split(&mut self, grouped: &[(State, u32)], is_dirty: impl Fn(State) -> bool, moved: &mut Vec<State>) {
        self.round += 1;
        moved.clear();
        self.count_groups(grouped);
        for number in 0..self.groups.len() {
            let Group { block, size, .. } = self.groups[number];
            let Block { clean, largest, .. } = self.blocks[block as usize];
            if largest != number as u32 || size <= clean {
                self.groups[number].new_block = self.carve(block, size);
            }
        }
        for &(state, group) in grouped {
            let new_block = self.groups[group as usize].new_block;
            if new_block != NONE {
                self.place(state, new_block);
                moved.push(state);
            }
        }
        for number in 0..self.groups.len() {
            let Group { block, new_block, .. } = self.groups[number];
            self.blocks[block as usize].largest = NONE;
            if new_block == NONE && self.blocks[block as usize].clean > 0 {
                self.move_clean(block, &is_dirty, moved);
            }
        }
    }

    fn count_groups(&mut self, grouped: &[(State, u32)]) {
        self.groups.clear();
        for &(state, group) in grouped {
            if group as usize == self.groups.len() {
                self.groups.push(Group { block: self.block(state), size: 0, new_block: NONE });
            }
            self.groups[group as usize].size += 1;
        }
        for (group, number) in self.groups.iter().zip(0..) {
            let block = &mut self.blocks[group.block as usize];
            if block.largest == NONE {
                (block.clean, block.largest) = (block.end - block.start, number);
            } else if group.size > self.groups[block.largest as usize].size {
                block.largest = number;
            }
            block.clean -= group.size;
        }
    }

    fn move_clean(&mut self, block: u32, is_dirty: impl Fn(State) -> bool, moved: &mut Vec<State>) {
        let (Block { start, end, clean, .. }, first) = (self.blocks[block as usize], moved.len());
        moved.extend(self.order[start as usize..end as usize].iter().filter(|&&state| !is_dirty(state)));
        let new_block = self.carve(block, clean);
        moved[first..].iter().for_each(|&state| self.place(state, new_block));
    }

    /// Takes room for `size` states from the end of `parent`, for a new block that `place` then fills.
    fn carve(&mut self, parent: u32, size: u32) -> u32 {
        self.blocks[parent as usize].end -= size;
        let start = self.blocks[parent as usize].end;
        self.blocks.push(Block { start, end: start, clean: 0, largest: NONE });
        self.origins.push(Origin { parent, round: self.round });
        self.blocks.len() as u32 - 1
    }

    fn place(&mut self, state: State, block: u32) {
        let (from, to) = (self.position[state as usize], self.blocks[block as usize].end);
        let displaced = self.order[to as usize];
        (self.order[from as usize], self.position[displaced as usize]) = (displaced, from);
        (self.order[to as usize], self.position[state as usize]) = (state, to);
        self.blocks[block as usize].end += 1;
        self.block_of[state as usize] = block;
    }
}
