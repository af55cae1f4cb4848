//! Each remedy that `prep`'s messages give, followed.
