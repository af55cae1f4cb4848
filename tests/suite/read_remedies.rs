//! Each remedy that the reader's messages give, followed.
