//! The pointer behind terms, under every interleaving and every reordering of memory that loom can find.
//!
//! Its source is compiled here against loom's atomics. The value is a loom cell, which fails the test at any access that
//! is not ordered after the last write, or any write that is not ordered after every read.

#[path = "../src/data/shared.rs"]
#[allow(dead_code, reason = "the library uses the rest")]
mod shared;

use loom::cell::UnsafeCell;
use loom::sync::atomic;
use loom::thread;
use shared::{Rare, Shared};
use std::sync::Arc;

fn guard(work: impl FnOnce()) {
    work();
}

/// The witness counts the values that are alive, and orders nothing that loom sees.
struct Watched {
    cell: UnsafeCell<u32>,
    witness: Arc<()>,
}

impl Watched {
    fn new(witness: &Arc<()>) -> Watched {
        Watched { cell: UnsafeCell::new(0), witness: witness.clone() }
    }

    fn read(&self) {
        self.cell.with(|_| ());
    }

    fn write(&mut self) {
        self.cell.with_mut(|_| ());
    }
}

impl Clone for Watched {
    fn clone(&self) -> Watched {
        self.read();
        Watched::new(&self.witness)
    }
}

impl Drop for Watched {
    fn drop(&mut self) {
        self.write();
    }
}

/// Gives each of these its own owner of one value, on a thread of its own. The value must end up dropped once.
fn with_owners<Owner: Clone + 'static>(share: fn(Watched) -> Owner, users: &'static [fn(Owner)]) {
    loom::model(move || {
        let witness = Arc::new(());
        let owners = vec![share(Watched::new(&witness)); users.len()];
        let threads: Vec<_> =
            users.iter().zip(owners).map(|(user, owner)| thread::spawn(move || user(owner))).collect();
        threads.into_iter().for_each(|thread| thread.join().unwrap());
        assert_eq!(Arc::strong_count(&witness), 1);
    });
}

fn reads(owner: Shared<Watched>) {
    owner.read();
}

#[test]
fn the_last_owner_drops_the_value_after_every_read() {
    with_owners(Shared::new, &[reads, reads, reads]);
}

#[test]
fn an_owner_may_be_copied_while_another_goes() {
    with_owners(Shared::new, &[reads, |owner| [owner.clone(), owner].into_iter().for_each(reads)]);
}

#[test]
fn a_value_is_changed_in_place_only_after_the_others_are_done_with_it() {
    with_owners(Shared::new, &[reads, |mut owner| owner.get_mut().into_iter().for_each(Watched::write)]);
    with_owners(Shared::new, &[reads, |mut owner| owner.make_mut().write(), |mut owner| owner.make_mut().write()]);
}

#[test]
fn every_owner_gets_the_same_hash() {
    fn hashes(owner: Shared<Watched>) {
        assert_eq!([7, 7].map(|hash| owner.memoised(|| hash)), [7, 7]);
    }
    with_owners(Shared::new, &[hashes, hashes]);
}

#[test]
fn a_rare_value_is_counted_like_any_other() {
    with_owners(Rare::new, &[|owner| owner.read(), |owner| owner.clone().read()]);
}
