//! Parallel work through one compiled copy of rayon's machinery.
//!
//! Each use of a parallel iterator is compiled anew, which lengthens the first set-up. Only the
//! inner loops of a fit gain from that.

use std::sync::Mutex;

use rayon::prelude::*;

/// `work` on each item, as a task of its own. The results keep the items' order.
pub(crate) fn map<A: Send, B: Send>(
    items: impl IntoIterator<Item = A>,
    work: impl Fn(A) -> B + Sync,
) -> Vec<B> {
    map_with(Vec::from_iter(items), &work)
}

fn map_with<A: Send, B: Send>(items: Vec<A>, work: &(dyn Fn(A) -> B + Sync)) -> Vec<B> {
    let slots = Vec::from_iter(items.into_iter().map(|item| Mutex::new((Some(item), None))));
    for_each(slots.len(), &|at| {
        if let Ok(mut slot) = slots[at].lock() {
            slot.1 = slot.0.take().map(work);
        }
    });
    let result = |slot: Mutex<(Option<A>, Option<B>)>| slot.into_inner().ok()?.1;
    slots.into_iter().filter_map(result).collect()
}

/// The same for work that can fail. The error is that of the first item that did.
pub(crate) fn try_map<A: Send, B: Send>(
    items: impl IntoIterator<Item = A>,
    work: impl Fn(A) -> super::Result<B> + Sync,
) -> super::Result<Vec<B>> {
    map(items, work).into_iter().collect()
}

#[inline(never)]
fn for_each(count: usize, work: &(dyn Fn(usize) + Sync)) {
    (0..count).into_par_iter().with_max_len(1).for_each(work);
}

/// As `rayon::join`.
pub(crate) fn join<A: Send, B: Send>(
    first: impl FnOnce() -> A + Send,
    second: impl FnOnce() -> B + Send,
) -> (A, B) {
    let (mut first, mut second, mut a, mut b) = (Some(first), Some(second), None, None);
    both(&mut || a = first.take().map(|work| work()), &mut || {
        b = second.take().map(|work| work())
    });
    a.zip(b).expect("rayon runs both")
}

#[inline(never)]
fn both(first: &mut (dyn FnMut() + Send), second: &mut (dyn FnMut() + Send)) {
    rayon::join(first, second);
}
