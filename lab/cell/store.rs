//! The variables that outlive their cell. The names are the ones that evcxr's code calls.

use std::any::Any;
use std::collections::BTreeMap;
use std::sync::Arc;

#[derive(Default)]
pub struct VariableStore(BTreeMap<String, Box<dyn Any>>);

pub fn create_variable_store() -> *mut VariableStore {
    Box::into_raw(Box::default())
}

impl VariableStore {
    pub fn put_variable<T: 'static>(&mut self, name: &str, value: T) {
        self.put(name, Box::new(value));
    }

    pub fn take_variable<T: 'static>(&mut self, name: &str) -> T {
        match self.take(name).downcast() {
            Ok(value) => *value,
            Err(_) => lost(name),
        }
    }

    /// Holds the runtime of cells that `.await`.
    pub fn lazy_arc<T: 'static>(&mut self, name: &str, create: impl FnOnce() -> T) -> Arc<T> {
        let held = self.0.get(name).and_then(|value| value.downcast_ref());
        let value = held.cloned().unwrap_or_else(|| Arc::new(create()));
        self.put_variable(name, Arc::clone(&value));
        value
    }

    pub(super) fn names(&self) -> Vec<&str> {
        self.0.keys().map(String::as_str).collect()
    }

    // Not generic, so that no cell compiles the map's code.
    #[inline(never)]
    fn put(&mut self, name: &str, value: Box<dyn Any>) {
        self.0.insert(name.to_owned(), value);
    }

    #[inline(never)]
    fn take(&mut self, name: &str) -> Box<dyn Any> {
        self.0.remove(name).unwrap_or_else(|| lost(name))
    }
}

/// Reached when a `:dep` line replaces the crate that a variable's type came from.
#[inline(never)]
fn lost(name: &str) -> ! {
    eprintln!("`{name}`: type changed / cambió de tipo");
    std::process::exit(1)
}
