//! Shows a cell's last value in the best way that its type allows, in one compilation.
//!
//! A method call tries a receiver as it is, then borrowed, then mutably borrowed. So a type's own
//! `evcxr_display` comes before [`Fallback`], and each `Show…` trait before the next.

use std::fmt::{Debug, Display};

/// Parts what the cell printed from its value.
pub fn value<T: ?Sized>(value: &T) -> &T {
    mark_result();
    value
}

pub fn with_debug<T: Debug>(shown: &T) {
    debug(value(shown));
}

#[inline(never)]
fn mark_result() {
    println!("\u{1d}COTEJO_RESULT");
}

pub struct Plain<'a, T: ?Sized>(&'a T);

pub trait Fallback<'a, T: ?Sized> {
    fn evcxr_display(&mut self) -> Plain<'a, T>;
}

impl<'a, T: ?Sized> Fallback<'a, T> for &'a T {
    fn evcxr_display(&mut self) -> Plain<'a, T> {
        Plain(*self)
    }
}

/// What `evcxr_display` returned. The cell calls `cotejo_show` on it through four references.
pub struct Shown<T>(pub T);

pub trait ShowNothing {
    fn cotejo_show(&self) {}
}

impl ShowNothing for &&&&Shown<Plain<'_, ()>> {}

pub trait ShowDebug {
    fn cotejo_show(&self);
}

impl<T: Debug + ?Sized> ShowDebug for &&&Shown<Plain<'_, T>> {
    fn cotejo_show(&self) {
        debug(&self.0.0);
    }
}

pub trait ShowDisplay {
    fn cotejo_show(&self);
}

impl<T: Display + ?Sized> ShowDisplay for &&Shown<Plain<'_, T>> {
    fn cotejo_show(&self) {
        send(&self.0.0);
    }
}

pub trait ShowType {
    fn cotejo_show(&self);
}

impl<T: ?Sized> ShowType for &Shown<Plain<'_, T>> {
    fn cotejo_show(&self) {
        send(&format_args!("<{}>", std::any::type_name::<T>()));
    }
}

pub trait ShowedItself {
    fn cotejo_show(&self) {}
}

impl<T> ShowedItself for Shown<T> {}

/// The `-` flag makes a view inside a tuple or a list write its HTML too: see `View::debug`.
#[inline(never)]
fn debug(value: &dyn Debug) {
    send(&format_args!("{value:-?}"));
}

#[inline(never)]
fn send(text: &dyn Display) {
    // Formatted first, since formatting may print or panic.
    let text = text.to_string();
    println!("EVCXR_BEGIN_CONTENT text/plain\n{text}\nEVCXR_END_CONTENT");
}
