//! Writing a file harms nothing.
