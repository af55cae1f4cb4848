//! Files that spreadsheets and other programs write in unusual ways.
