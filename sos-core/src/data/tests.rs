//! The pointer behind terms, on real threads. `tests/interleavings.rs` tries every order of a few.

use super::shared::{Rare, Shared};
use std::sync::Arc;

#[test]
fn a_value_is_dropped_once_whichever_thread_is_last() {
    let witness = Arc::new(());
    let owners: Vec<_> = (0..5000).map(|_| Shared::new(witness.clone())).collect();
    std::thread::scope(|scope| {
        for _ in 0..4 {
            let copies = owners.clone();
            scope.spawn(move || drop((Shared::new(0u8), copies)));
        }
        drop(owners);
    });
    assert_eq!(Arc::strong_count(&witness), 1);
}

#[test]
fn a_shared_value_is_copied_before_it_is_changed() {
    let mut first = Shared::new(1);
    let second = first.clone();
    assert!(first.get_mut().is_none());
    *first.make_mut() = 2;
    assert_eq!((*first, *second), (2, 1));
}

#[test]
fn a_rare_value_is_dropped_by_its_last_owner() {
    let witness = Arc::new(());
    let first = Rare::new(witness.clone());
    let second = first.clone();
    drop(first);
    assert_eq!(Arc::strong_count(&second), 2);
    drop(second);
    assert_eq!(Arc::strong_count(&witness), 1);
}

#[test]
fn strict_alignment_is_kept() {
    #[repr(align(64))]
    struct Aligned;
    assert_eq!(std::ptr::from_ref::<Aligned>(&Shared::new(Aligned)).addr() % 64, 0);
}
